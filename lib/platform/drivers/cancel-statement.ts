import { connect, type Socket } from 'node:net';

// Neither driver has a public way to cancel a statement without a second connection from the pool, which may be
// exhausted.

const PATIENCE = 2000;
const CANCEL_REQUEST = 80877102;

interface PgClient {
  readonly processID: number;
  readonly secretKey: number;
  readonly host: string;
  readonly port: number;
  readonly connection: { readonly stream: Socket };
}

interface MysqlConnection {
  readonly threadId: number;
  readonly config: object;
  query(options: { sql: string; timeout: number }, done: () => void): unknown;
  on(event: 'error', listener: () => void): unknown;
  end(done: () => void): void;
}

/**
 * Asks the server to cancel the statement on a `pg` or `mysql2` connection. If that fails, the statement keeps running.
 */
export function cancelStatement(client: unknown): Promise<void> {
  return new Promise<void>((done) => {
    setTimeout(done, PATIENCE).unref();
    if (typeof (client as PgClient).secretKey === 'number') sendCancelRequest(client as PgClient, done);
    else killQuery(client as MysqlConnection, done);
  }).catch(() => undefined);
}

/**
 * PostgreSQL's CancelRequest needs no authentication, and poolers forward it. The server closes the socket when it is
 * done.
 */
function sendCancelRequest({ processID, secretKey, host, port, connection }: PgClient, done: () => void): void {
  const { remoteAddress, remotePort } = connection.stream;
  if (!remoteAddress && !host.startsWith('/')) return done();
  const message = Buffer.alloc(16);
  [message.length, CANCEL_REQUEST, processID, secretKey].forEach((value, at) => message.writeInt32BE(value, 4 * at));

  const socket = remoteAddress ? connect(remotePort!, remoteAddress) : connect(`${host}/.s.PGSQL.${port}`);
  socket.setTimeout(PATIENCE, () => socket.destroy());
  socket.on('error', done).on('close', done).resume().write(message);
}

function killQuery(pooled: MysqlConnection, done: () => void): void {
  // The base class of a pooled connection opens a connection outside the pool.
  const Connection = Object.getPrototypeOf(pooled.constructor) as new (options: object) => MysqlConnection;
  const own = new Connection({ config: pooled.config });
  own.on('error', done);
  own.query({ sql: `KILL QUERY ${Number(pooled.threadId)}`, timeout: PATIENCE }, () => own.end(done));
}
