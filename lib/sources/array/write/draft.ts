import type { Row } from '../../../query/rows/row';
import type { Queue } from '../../queue';
import { Transaction } from '../../transaction';

/** Changes arrays or objects in place, and returns the function that undoes the change. */
type Change = () => () => void;

/**
 * A transaction on arrays. Objects must change in place, since other arrays hold them as relations. So the changes are
 * applied only during each of the transaction's own steps, which are synchronous, until `commit` makes them permanent.
 */
export class Draft {
  private log: Change[] = [];
  private undo: (() => void)[] | undefined;
  /** The queues of the arrays that were written to. The outermost transaction holds them until it ends. */
  private readonly held: Set<Queue>;

  constructor(private readonly parent: Draft | undefined) {
    this.held = parent?.held ?? new Set();
  }

  /** The innermost transaction on arrays around the caller. */
  static around(bound: Transaction<Draft> | undefined): Transaction<Draft> | undefined {
    return bound?.isOpen ? bound.current : Transaction.find(({ session }) => session instanceof Draft);
  }

  /** Locks an array against other transactions. */
  async hold(queue: Queue): Promise<void> {
    if (this.held.has(queue)) return;
    await queue.enter();
    this.held.add(queue);
  }

  step<Result>(work: () => Result): Result {
    if (this.undo) return work();
    const undo: (() => void)[] = (this.undo = []);
    try {
      for (const change of this.changes()) undo.push(change());
      return work();
    } finally {
      this.undo = undefined;
      for (const revert of undo.reverse()) revert();
    }
  }

  add(rows: object[], row: object): void {
    this.apply(() => (rows.push(row), () => void rows.pop()));
  }

  assign(row: object, properties: Row): void {
    this.apply(() => {
      const before = Object.keys(properties).map((key) => [key, key in row, (row as Row)[key]] as const);
      Object.assign(row, properties);
      return () => {
        for (const [key, wasThere, value] of before)
          if (wasThere) (row as Row)[key] = value;
          else delete (row as Row)[key];
      };
    });
  }

  remove(rows: object[], row: object): void {
    this.apply(() => {
      const at = rows.indexOf(row);
      const removed = at < 0 ? [] : rows.splice(at, 1);
      return () => void rows.splice(at, 0, ...removed);
    });
  }

  commit(): void {
    if (this.parent) this.parent.log = this.parent.log.concat(this.log);
    else for (const change of this.log) change();
  }

  release(): void {
    if (!this.parent) for (const queue of this.held) queue.leave();
  }

  private apply(change: Change): void {
    this.step(() => this.undo!.push(change()));
    this.log.push(change);
  }

  private changes(): Change[] {
    return [...(this.parent?.changes() ?? []), ...this.log];
  }
}
