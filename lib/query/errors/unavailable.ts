import { RequestError } from './errors';

/** A 503 from a database. Its `code` tells whether the request can safely be sent again. */
export class Unavailable extends RequestError {
  constructor(
    message: string,
    cause: unknown,
    readonly code: 'service_unavailable' | 'outcome_unknown' = 'service_unavailable',
  ) {
    super(503, message, [], { cause });
  }

  /** What the response's body says beside the message. */
  get details(): { code?: string } {
    return this.code === 'outcome_unknown' ? { code: this.code } : {};
  }
}

/** The error for a failure during a commit, or after one. */
export function outcomeUnknown(cause: unknown): Unavailable {
  return new Unavailable('The database became unavailable, and may have stored the write', cause, 'outcome_unknown');
}
