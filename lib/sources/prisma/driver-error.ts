import { Unavailable } from '../../query/errors/unavailable';

interface PrismaError {
  readonly name?: string;
  readonly code?: unknown;
  readonly message?: string;
  readonly cause?: AdapterError;
  readonly meta?: { readonly driverAdapterError?: PrismaError };
}

/** What a driver adapter keeps of its driver's error. */
interface AdapterError {
  readonly kind: string;
  readonly originalCode?: string;
  readonly originalMessage?: string;
  readonly state?: string;
  readonly table?: string;
  readonly detail?: string;
  readonly constraint?: { readonly index?: string; readonly fields?: readonly string[] };
}

const socketCodes = new Map([
  ['DatabaseNotReachable', 'ECONNREFUSED'],
  ['ConnectionClosed', 'ECONNRESET'],
  ['SocketTimeout', 'ETIMEDOUT'],
]);

/** The MariaDB connector numbers its own errors from here. */
const CONNECTOR_ERRORS = 45_000;
/** Its pool is closed, or has found no connection in time. */
const POOL_ERRORS = [45_027, 45_028];

/** An error of Prisma's as its driver had thrown it, which is what the dialects read. Any other stays as it is. */
export function asDriverError(thrown: unknown): unknown {
  const error = (thrown ?? {}) as PrismaError;
  // The transaction has not begun, or has been rolled back.
  if (error.code === 'P2028' && /Unable to start|expired/.test(String(error.message)))
    return new Unavailable('The database took too long', error);
  const { name, cause } = error.meta?.driverAdapterError ?? error;
  if (name !== 'DriverAdapterError' || !cause) return thrown;

  const { kind, originalCode, originalMessage: message = String(error.message), state, table, constraint } = cause;
  const errno = Number(originalCode);
  const isLost = POOL_ERRORS.includes(errno) || (errno >= CONNECTOR_ERRORS && state?.startsWith('08'));
  const isReferenced = originalCode === '23503' && message.startsWith('update or delete');
  return Object.assign(new Error(message, { cause: error }), {
    code: isLost ? 'ECONNRESET' : isReferenced ? '23001' : (originalCode ?? socketCodes.get(kind)),
    errno,
    table,
    constraint: constraint?.index,
    column: originalCode === '23502' ? /"(.*?)"/.exec(message)?.[1] : undefined,
    detail: constraint?.fields ? `Key (${constraint.fields.join(', ')})=(…)` : cause.detail,
  });
}

/** Runs a request of Prisma's. */
export async function withDriverErrors<Result>(request: () => PromiseLike<Result>): Promise<Result> {
  try {
    return await request();
  } catch (error) {
    throw asDriverError(error);
  }
}
