import { RequestError } from '../../query/errors/errors';
import { Unavailable } from '../../query/errors/unavailable';

/** How often a running read is checked, in milliseconds. A faster statement is not worth a cancel request. */
const CHECK_EVERY = 100;

/** The reasons to end a read early. */
export interface Watch {
  readonly hasClientLeft: (() => boolean) | undefined;
  readonly timeout: number;
}

/** Cancels a running statement. It is much cheaper to create than an `AbortSignal`. */
export class Cancellation {
  reason: Error | undefined = undefined;
  private listener: (() => void) | undefined = undefined;

  /** The session sets a listener for as long as it can cancel the statement. */
  onCancel(listener: (() => void) | undefined): void {
    this.listener = listener;
  }

  cancel(): void {
    this.listener?.();
  }
}

/** @param mustEnd whether to wait for the statement even when it is cancelled, as in a transaction. */
export function watched<Result>(
  { hasClientLeft, timeout }: Watch,
  mustEnd: boolean,
  run: (cancellation: Cancellation) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const cancellation = new Cancellation();
    const deadline = performance.now() + timeout;
    const timer = setInterval(check, Math.min(CHECK_EVERY, timeout));

    function check(): void {
      if (performance.now() >= deadline)
        cancellation.reason = new Unavailable(
          'The database took too long',
          new Error(`statementTimeout is ${timeout} ms`),
        );
      // 499 is the status that proxies log for a client that has disconnected. Nobody receives it.
      else if (!mustEnd && hasClientLeft?.()) cancellation.reason = new RequestError(499, 'The client has left');
      else return;
      clearInterval(timer);
      cancellation.cancel();
      if (!mustEnd) reject(cancellation.reason);
    }

    run(cancellation).then(
      (result) => {
        clearInterval(timer);
        // MySQL may end a cancelled statement without an error, and with only some of its rows.
        if (cancellation.reason) reject(cancellation.reason);
        else resolve(result);
      },
      (error: Error) => {
        clearInterval(timer);
        reject(cancellation.reason ?? error);
      },
    );
  });
}
