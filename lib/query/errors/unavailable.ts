import { RequestError } from './errors';

/** A 503 from a database. Its `code` is sent too, and tells the client whether to send the request again. */
export class Unavailable extends RequestError {
  constructor(
    message: string,
    cause: unknown,
    readonly code: 'service_unavailable' | 'outcome_unknown' = 'service_unavailable',
  ) {
    super(503, message, [], { cause });
  }
}

/** The error for a failure during a commit, or after one. */
export function outcomeUnknown(cause: unknown): Unavailable {
  return new Unavailable('The database became unavailable, and may have stored the write', cause, 'outcome_unknown');
}
