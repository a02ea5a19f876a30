import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { bytesOf, Connection, type Request } from './connection';
import type { Command, Report, ServerOptions } from './server';

export interface Sample {
  /** Microseconds of the server's CPU time for each request. */
  readonly cpu: number;
  readonly perSecond: number;
  /** Latencies in milliseconds. */
  readonly median: number;
  readonly p99: number;
  readonly statuses: ReadonlyMap<number, number>;
}

export interface StartOptions extends ServerOptions {
  /** The path of another Node binary. */
  readonly node?: string;
  readonly nodeFlags?: readonly string[];
}

interface LoadOptions {
  readonly connections?: number;
  /** Without it, a status other than 200 or 201 ends the benchmark. */
  readonly anyStatus?: boolean;
}

/** A server in its own process, on loopback. */
export class Contender {
  private constructor(
    private readonly child: ChildProcess,
    readonly started: Report,
  ) {}

  static async start({ node = process.execPath, nodeFlags = [], ...options }: StartOptions): Promise<Contender> {
    const child = fork(join(__dirname, 'server.js'), [JSON.stringify(options)], {
      execPath: node,
      execArgv: ['--expose-gc', ...nodeFlags, ...process.execArgv],
      env: { ...process.env, TZ: 'UTC' },
    });
    child.on('exit', (code, signal) => {
      if (code !== 0) throw new Error(`The server ${options.app} has ended with ${signal ?? code}`);
    });
    const [report] = (await once(child, 'message')) as [Report];
    return new Contender(child, report);
  }

  /** Its connections' `application_name`. */
  get name(): string {
    return `bench-${this.child.pid}`;
  }

  async report(command: Command = {}): Promise<Report> {
    this.child.send(command);
    return ((await once(this.child, 'message')) as [Report])[0];
  }

  fetch({ method, path, body }: Request): Promise<Response> {
    const content = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    return fetch(this.started.origin + path, { method, ...content });
  }

  async json<Body>(request: Request): Promise<Body> {
    const response = await this.fetch(request);
    if (!response.ok) throw new Error(`${request.path}: ${response.status} ${await response.text()}`);
    return (await response.json()) as Body;
  }

  /** Sends each request once. A text is the path of a GET. */
  async load(
    requests: readonly (Request | string)[],
    { connections = 4, anyStatus = false }: LoadOptions = {},
  ): Promise<Sample> {
    const all = requests.map((request) => (typeof request === 'string' ? { path: request } : request));
    const queue = all.map(bytesOf).entries();
    const open = await Promise.all(Array.from({ length: connections }, () => Connection.open(this.started.origin)));
    const times: number[] = [];
    const statuses = new Map<number, number>();

    const before = await this.report();
    const start = performance.now();
    await Promise.all(
      open.map(async (connection) => {
        for (const [at, bytes] of queue) {
          const sent = performance.now();
          const status = await connection.send(bytes);
          times.push(performance.now() - sent);
          statuses.set(status, (statuses.get(status) ?? 0) + 1);
          if (!anyStatus && status !== 200 && status !== 201) throw new Error(`${all[at]!.path} gave ${status}`);
        }
      }),
    );
    const seconds = (performance.now() - start) / 1000;
    const { cpu } = await this.report();
    for (const connection of open) connection.close();

    return {
      cpu: (cpu - before.cpu) / all.length,
      perSecond: all.length / seconds,
      median: quantile(times, 0.5),
      p99: quantile(times, 0.99),
      statuses,
    };
  }

  async stop(): Promise<void> {
    this.child.disconnect();
    await once(this.child, 'exit');
  }
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]!;
}
