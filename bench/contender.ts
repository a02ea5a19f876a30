import autocannon from 'autocannon';
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Report } from './server';

export type Platform = 'fastify' | 'express';

export interface Sample {
  /** Microseconds of the server's CPU time for each request. */
  readonly cpu: number;
  readonly perSecond: number;
  /** Latencies in milliseconds. */
  readonly median: number;
  readonly p99: number;
  readonly statuses: ReadonlyMap<number, number>;
}

interface LoadOptions {
  readonly connections?: number;
  /** Without it, a status other than 200 ends the benchmark. */
  readonly anyStatus?: boolean;
  /** Makes each request a POST of this JSON. */
  readonly body?: object | undefined;
}

/** A server in its own process, on loopback. */
export class Contender {
  private constructor(
    private readonly child: ChildProcess,
    readonly started: Report,
  ) {}

  static async start(app: string, platform: Platform, variant = ''): Promise<Contender> {
    const execArgv = ['--expose-gc', ...process.execArgv];
    const child = fork(join(__dirname, 'server.js'), [app, platform, variant], {
      execArgv,
      env: { ...process.env, TZ: 'UTC' },
    });
    const failed = once(child, 'exit').then(() => Promise.reject(new Error(`${app} has stopped`)));
    failed.catch(() => undefined);
    const [report] = (await Promise.race([once(child, 'message'), failed])) as [Report];
    return new Contender(child, report);
  }

  /** Its connections' `application_name`. */
  get name(): string {
    return `bench-${this.child.pid}`;
  }

  async report(collectGarbage = false): Promise<Report> {
    this.child.send(collectGarbage);
    return ((await once(this.child, 'message')) as [Report])[0];
  }

  async get<Body>(path: string): Promise<Body> {
    const response = await fetch(this.started.origin + path);
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return (await response.json()) as Body;
  }

  /** Sends each path once. */
  async load(
    paths: readonly string[],
    { connections = 4, anyStatus = false, body }: LoadOptions = {},
  ): Promise<Sample> {
    const times: number[] = [];
    const statuses = new Map<number, number>();
    let next = 0;
    const requests = [
      { setupRequest: (request: autocannon.Request) => ({ ...request, path: paths[next++ % paths.length] }) },
    ];

    const before = await this.report();
    const start = performance.now();
    let end = start;
    await new Promise((resolve, reject) => {
      const options = {
        url: this.started.origin,
        amount: paths.length,
        connections,
        requests,
        bailout: 1,
        sampleInt: 20,
        ...(body && {
          method: 'POST' as const,
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify(body),
        }),
      };
      autocannon(options, (error: Error | null) => (error ? reject(error) : resolve(undefined))).on(
        'response',
        (_client, status, _bytes, time) => {
          end = performance.now();
          times.push(time);
          statuses.set(status, (statuses.get(status) ?? 0) + 1);
        },
      );
    });
    const { cpu } = await this.report();

    if (times.length !== paths.length || (!anyStatus && statuses.get(200) !== paths.length)) {
      throw new Error(`${paths[0]}: ${paths.length} requests gave ${JSON.stringify([...statuses])}`);
    }
    return {
      cpu: (cpu - before.cpu) / paths.length,
      perSecond: (1000 * paths.length) / (end - start),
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
