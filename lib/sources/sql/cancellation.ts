import { RequestError } from '../../query/errors/errors';
import { Unavailable } from '../../query/errors/unavailable';

/** A statement that ends sooner than this is never worth a cancel request. */
const CHECK_EVERY = 100;

/** The reasons to end a read early. */
export interface Watch {
  readonly hasClientLeft: (() => boolean) | undefined;
  readonly timeout: number;
}

/** Tells a running statement to end. It is much cheaper to make than an `AbortSignal`. */
export class Cancellation {
  reason: Error | undefined = undefined;
  private listener: (() => void) | undefined = undefined;

  /** The session gives a listener while it can cancel the statement. */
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
      // 499 is what proxies log for this. Nobody receives it.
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
