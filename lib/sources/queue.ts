import { AsyncLocalStorage } from 'node:async_hooks';
import { RequestError } from '../query/errors/errors';
import type { Connection } from './sql/connection';

const PATIENCE = 30_000;

/** A turn that is lent to all that its work calls. They take turns among themselves, in `inner`. */
interface Loan {
  readonly queue: Queue;
  readonly inner: Queue;
  readonly outer: Loan | undefined;
  open: boolean;
}

type Inside = <Result>(part: () => Promise<Result>) => Promise<Result>;

const loans = new AsyncLocalStorage<Loan>();
let openLoans = 0;

/** Runs work one piece at a time. On a single connection, another request's statement would join an open transaction. */
export class Queue {
  private busy = false;
  private readonly waiting = new Set<() => void>();

  /** The queue that the caller's work joins: this one, or inside `hold` the holder's own. */
  get current(): Queue {
    let loan = loans.getStore();
    while (loan && !(loan.open && loan.queue === this)) loan = loan.outer;
    return loan?.inner ?? this;
  }

  run<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.current.enter(work);
  }

  /**
   * As `run`, for a transaction that calls the app's code. That may queue work of its own, which must not wait for its
   * caller. `inside` marks the part before the commit: it ends only when all that it began has ended, and what that
   * begins later waits for the whole turn.
   */
  hold<Result>(work: (inside: Inside) => Promise<Result>): Promise<Result> {
    const outer = loans.getStore();
    const inside: Inside = (part) => this.lend(outer, part);
    return this.run(() => inside(() => work(inside)));
  }

  private async lend<Result>(outer: Loan | undefined, work: () => Promise<Result>): Promise<Result> {
    const loan = { queue: this, inner: new Queue(), outer, open: true };
    openLoans++;
    try {
      return await loans.run(loan, work);
    } finally {
      while (loan.inner.busy) await loan.inner.turn().then(() => loan.inner.leave(), ignore);
      loan.open = false;
      // Tracking the context slows every promise of the process.
      if (--openLoans === 0) loans.disable();
    }
  }

  private async enter<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.busy) await this.turn();
    this.busy = true;
    try {
      return await work();
    } finally {
      this.leave();
    }
  }

  private leave(): void {
    const [next] = this.waiting;
    if (next) next();
    else this.busy = false;
  }

  private turn(): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = () => {
        clearTimeout(timer);
        this.waiting.delete(start);
        resolve();
      };
      const timer = setTimeout(() => {
        this.waiting.delete(start);
        const cause = new Error(
          "SQLite's one connection stayed in a transaction. Inside one, use the source that is bound to it.",
        );
        reject(new RequestError(503, 'The database is busy', [], { cause }));
      }, PATIENCE);
      this.waiting.add(start);
    });
  }
}

function ignore(): void {}

/** A connection's transactions, one at a time. */
export function takingTurns<Handle>(
  queue: Queue,
  transaction: Connection<Handle>['transaction'],
): Connection<Handle>['transaction'] {
  return (work) => queue.hold((inside) => transaction((bound) => inside(() => work(bound))));
}
