import { Unavailable } from '../query/errors/unavailable';

const PATIENCE = 30_000;

/**
 * Runs tasks one at a time, since statements on a shared connection must not end up in another request's transaction.
 */
export class Queue {
  private busy = false;
  private readonly waiting = new Set<() => void>();

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.busy) await this.enter();
    this.busy = true;
    try {
      return await work();
    } finally {
      this.leave();
    }
  }

  /** Waits until the queue is empty, and calls `then` before another task can start. */
  async drain(then: () => void): Promise<void> {
    while (this.busy) await this.enter().then(() => this.leave(), ignore);
    then();
  }

  /** Waits for the queue, and holds it until `leave` is called. */
  enter(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (!this.busy) return resolve(void (this.busy = true));
      const start = () => {
        clearTimeout(timer);
        this.waiting.delete(start);
        resolve();
      };
      const timer = setTimeout(() => {
        this.waiting.delete(start);
        const cause = new Error(
          'The connection stayed in a transaction. Inside one, use the source that is bound to it.',
        );
        reject(new Unavailable('The database is busy', cause));
      }, PATIENCE);
      this.waiting.add(start);
    });
  }

  leave(): void {
    const [next] = this.waiting;
    if (next) next();
    else this.busy = false;
  }
}

function ignore(): void {}

const queues = new WeakMap<object, Queue>();

/**
 * The queue of an array or of a single-connection database. It is shared, since sources are often created for each
 * request.
 */
export function queueOf(owner: object): Queue {
  let queue = queues.get(owner);
  if (!queue) queues.set(owner, (queue = new Queue()));
  return queue;
}
