import { RequestError } from '../../query/errors';

const PATIENCE = 30_000;

/** Runs work one piece at a time. On a single connection, another request's statement would join an open transaction. */
export class Queue {
  private busy = false;
  private readonly waiting = new Set<() => void>();

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.busy) await this.turn();
    this.busy = true;
    try {
      return await work();
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.busy = false;
    }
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
