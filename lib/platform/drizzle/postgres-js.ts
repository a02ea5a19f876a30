import { CompiledSql, onClient, type Db } from './database';
import type { Driver } from './driver';

interface Client {
  readonly options: unknown;
  typed(value: unknown, oid: number): unknown;
  unsafe(sql: string, parameters: unknown[], options: unknown): Query;
}

interface Query {
  cancel(): unknown;
  /** What `cancel` calls. Only this returns the promise, whose unhandled rejection would crash the process. */
  readonly canceller?: ((query: Query) => Promise<void>) | null;
}

/** The OID of `unknown`. PostgreSQL infers the type of such a parameter, and the driver has no serializer for it. */
const UNKNOWN = 705;

const PATIENCE = 2000;

/** Maps the driver's error codes to those that `pg` or the server would use. */
const codes = new Map([
  ['CONNECTION_CLOSED', 'ECONNRESET'],
  ['CONNECTION_DESTROYED', 'ECONNRESET'],
  ['CONNECTION_ENDED', 'ECONNRESET'],
  ['CONNECT_TIMEOUT', 'ETIMEDOUT'],
  ['MAX_PARAMETERS_EXCEEDED', '54023'],
]);

/**
 * Sends strings and numbers as untyped text. The driver serializes a parameter by the type that the server infers, so
 * it would send the text `1` as false, and JSON text as a JSON string.
 */
function sendingText(db: Db, onQuery?: (query: Query) => void): Db {
  const client = db.session.client as Client;
  const asText = (value: unknown) =>
    typeof value === 'string' || typeof value === 'number' ? client.typed(String(value), UNKNOWN) : value;
  return onClient(db, {
    options: client.options,
    typed: (value: unknown, oid: number) => client.typed(value, oid),
    unsafe(sql: string, parameters: unknown[], options: unknown) {
      const query = client.unsafe(sql, parameters.map(asText), options);
      onQuery?.(query);
      return query;
    },
    begin: (work: unknown) => (client as Client & { begin(work: unknown): unknown }).begin(work),
  });
}

export const postgresJs: Driver = {
  dialect: 'postgres',
  isPool: () => true,
  forStatements: (db) => sendingText(db),

  // The driver cancels a statement, not a connection, so none is taken from the pool.
  lease(db) {
    let running: Query | undefined;
    const cancel = () =>
      new Promise<void>((done) => {
        setTimeout(done, PATIENCE).unref();
        Promise.resolve(running?.canceller ? running.canceller(running) : running?.cancel()).then(
          () => done(),
          () => done(),
        );
      });
    return { db: sendingText(db, (query) => (running = query)), cancel, release() {} };
  },

  query: async (db, sql, parameters) => sendingText(db).execute(new CompiledSql(sql, parameters)),

  translateError(error) {
    const { code, message, table_name: table, column_name: column } = (error ?? {}) as Record<string, string>;
    if (codes.has(code!)) return Object.assign(new Error(message, { cause: error }), { code: codes.get(code!) });
    return table === undefined ? error : Object.assign(error as object, { table, column });
  },
};
