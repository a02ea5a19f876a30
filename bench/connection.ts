import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

export interface Request {
  /** @default 'GET' */
  readonly method?: 'POST' | 'PATCH';
  readonly path: string;
  /** Sent as JSON. */
  readonly body?: object;
}

export function bytesOf({ method, path, body }: Request): Buffer {
  const json = body ? JSON.stringify(body) : '';
  const headers = body ? `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(json)}\r\n` : '';
  return Buffer.from(`${method ?? 'GET'} ${path} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n${json}`);
}

/** A kept-alive HTTP connection that reads only status and length, since the client shares its cores with the servers. */
export class Connection {
  private waiting: { resolve(status: number): void; reject(error: Error): void } | undefined;
  private head = '';
  private status = 0;
  private missingBytes = 0;

  private constructor(private readonly socket: Socket) {
    socket.on('data', (chunk: Buffer) => this.read(chunk));
    socket.on('error', (error) => this.waiting?.reject(error));
    socket.on('close', () => this.waiting?.reject(new Error('The server closed a connection')));
  }

  static async open(origin: string): Promise<Connection> {
    const { hostname, port } = new URL(origin);
    const socket = connect({ host: hostname, port: Number(port), noDelay: true });
    await once(socket, 'connect');
    return new Connection(socket);
  }

  /** Gives the status, once the whole response has arrived. */
  send(request: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.socket.write(request);
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private read(chunk: Buffer): void {
    if (this.missingBytes > 0) this.missingBytes -= chunk.length;
    else {
      const text = this.head + chunk.toString('latin1');
      const end = text.indexOf('\r\n\r\n');
      this.head = end < 0 ? text : '';
      if (end < 0) return;
      const length = /\r\ncontent-length: (\d+)/i.exec(text.slice(0, end))?.[1];
      if (!length) return this.waiting?.reject(new Error(`A response has no length: ${text.slice(0, end)}`));
      this.status = Number(text.split(' ', 2)[1]);
      this.missingBytes = end + 4 + Number(length) - text.length;
    }
    if (this.missingBytes === 0) this.waiting?.resolve(this.status);
  }
}
