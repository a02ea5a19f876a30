import { RequestError } from '../query/errors/errors';
import { limitExceeded } from '../query/limits/limit-exceeded';
import type { SourceQuery } from '../query/source/source-query';

/** The estimated bytes of a number, a name or the punctuation around a value. */
const OVERHEAD = 8;

/** What is left of the limits on one response's included rows and size. A row counts as often as it will be sent. */
export class ResponseBudget {
  rows: number;
  bytes: number;

  constructor(private readonly query: SourceQuery) {
    this.rows = query.limits.includedRows;
    this.bytes = query.limits.responseBytes;
  }

  spendRows(count: number): void {
    if ((this.rows -= count) < 0) throw this.exceeded('includedRows', 'include');
  }

  /** @param parameter the query parameter with which a client can ask for less. */
  spendBytes(count: number, parameter: 'include' | 'limit' = 'include'): void {
    if ((this.bytes -= count) < 0) throw this.exceeded('responseBytes', parameter);
  }

  private exceeded(limit: 'includedRows' | 'responseBytes', parameter: 'include' | 'limit'): RequestError {
    const { limits, parameters } = this.query;
    return RequestError.invalid(limitExceeded(limit, limits).at(parameters[parameter] || parameter));
  }
}

/** Roughly the length of a value as JSON. Objects below `depth` count as small. */
export function sizeOf(value: unknown, depth = 64): number {
  if (typeof value === 'string') return value.length + OVERHEAD;
  let size = OVERHEAD;
  if (typeof value === 'object' && depth > 0)
    for (const key in value) size += sizeOf((value as Record<string, unknown>)[key], depth - 1);
  return size;
}

/** The groups of an aggregate are bounded like included rows. */
export function checkGroupCount(count: number, { limits }: SourceQuery): void {
  if (count > limits.includedRows) throw RequestError.invalid(limitExceeded('includedRows', limits).at('aggregates'));
}
