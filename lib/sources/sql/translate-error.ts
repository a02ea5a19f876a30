import { RequestError } from '../../query/errors/errors';
import { Unavailable } from '../../query/errors/unavailable';
import type { SourceQuery } from '../../query/source/source-query';
import type { Dialect, DriverError, Fault } from './dialects/dialect';

const LOST_CODES =
  /^(E(CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|PROTOCOL_(CONNECTION_LOST|SEQUENCE_TIMEOUT|ENQUEUE_AFTER_\w+))$/;
/** A pool that is full or closed has sent nothing. */
const POOL_MESSAGES =
  /^(No connections available|Queue limit reached|Pool is closed|Cannot use a pool after calling end)|Timeout acquiring a connection|pool timeout/;
const LOST_MESSAGES =
  /^Connection terminated|^Query read timeout|connection error and is not queryable|timeout exceeded when trying to connect|connection is in closed state|[Qq]uery runner (was )?already released/;

/** An error, followed by the errors that ORMs and query builders wrapped inside it. */
export function driverErrors(error: unknown): DriverError[] {
  const chain: (DriverError & { driverError?: unknown; cause?: unknown })[] = [];
  for (
    let link = error;
    typeof link === 'object' && link !== null && chain.length < 8;
    link = chain.at(-1)!.driverError ?? chain.at(-1)!.cause
  )
    chain.push(link);
  return chain;
}

export function faultOf(error: unknown, dialect: Dialect): Fault | undefined {
  const lost = ({ code, message }: DriverError) => LOST_CODES.test(String(code)) || LOST_MESSAGES.test(String(message));
  return driverErrors(error)
    .map((link) =>
      lost(link) ? 'unavailable' : POOL_MESSAGES.test(String(link.message)) ? 'refused' : dialect.fault(link),
    )
    .find(Boolean);
}

/** Whether the statement was never sent or was cancelled, so that it has certainly changed nothing. */
export function hasChangedNothing(error: unknown): boolean {
  return driverErrors(error).some(
    ({ code, errno, message }) =>
      /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|0800[14]|53300|57P03|57014)$/.test(String(code)) ||
      [1040, 1203, 1317, 1969].includes(errno as number) ||
      /timeout exceeded when trying to connect|due to connection timeout|is not queryable|^connect E/.test(
        String(message),
      ),
  );
}

/** A 503 if the database is out of reach, or else the error itself. */
export function outageOr(error: unknown, dialect: Dialect): unknown {
  const fault = error instanceof RequestError ? undefined : faultOf(error, dialect);
  return fault === 'unavailable' || fault === 'refused' ? new Unavailable('The database is unavailable', error) : error;
}

/**
 * The client's error for a failed read: 422 if the request caused it, and 503 for an outage. Other errors are
 * unchanged.
 */
export function translateError(error: unknown, dialect: Dialect, query: SourceQuery): unknown {
  const fault = error instanceof RequestError ? undefined : faultOf(error, dialect);
  if (!fault) return error;
  if (fault === 'unavailable' || fault === 'refused') return outageOr(error, dialect);

  const property = query.likelyParameter;
  const issue =
    fault === 'value'
      ? { property, code: 'invalid_value', message: `${property} has a value that its column cannot hold` }
      : { property, code: 'limit_exceeded', message: `${property} exceeds what the database accepts in one statement` };
  return new RequestError(422, 'Validation failed', [issue], { cause: error });
}
