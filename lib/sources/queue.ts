import { AsyncLocalStorage } from 'node:async_hooks';
import { RequestError } from '../query/errors/errors';
import type { Connection } from './sql/connection';

const PATIENCE = 30_000;

/** An open transaction. Queries inside it wait in `inner`: in the outer queue they would wait for it forever. */
interface HeldTurn {
  readonly queue: Queue;
  readonly inner: Queue;
  readonly outer: HeldTurn | undefined;
  open: boolean;
}

type Inside = <Result>(part: () => Promise<Result>) => Promise<Result>;

const heldTurns = new AsyncLocalStorage<HeldTurn>();
let openTurns = 0;

/** Runs work one piece at a time. On a single connection, another request's statement would join an open transaction. */
export class Queue {
  private busy = false;
  private readonly waiting = new Set<() => void>();

  /** The queue that the caller's work joins: this one, or inside `hold` the holder's own. */
  get current(): Queue {
    let held = heldTurns.getStore();
    while (held && !(held.open && held.queue === this)) held = held.outer;
    return held?.inner ?? this;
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
    const outer = heldTurns.getStore();
    const inside: Inside = (part) => this.share(outer, part);
    return this.run(() => inside(() => work(inside)));
  }

  private async share<Result>(outer: HeldTurn | undefined, work: () => Promise<Result>): Promise<Result> {
    const held = { queue: this, inner: new Queue(), outer, open: true };
    openTurns++;
    try {
      return await heldTurns.run(held, work);
    } finally {
      while (held.inner.busy) await held.inner.turn().then(() => held.inner.leave(), ignore);
      held.open = false;
      // Tracking the context slows every promise of the process.
      if (--openTurns === 0) heldTurns.disable();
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
