import { AsyncLocalStorage } from 'node:async_hooks';
import { Queue } from './queue';

const innermost = new AsyncLocalStorage<Transaction<unknown>>();
let tracked = 0;

/** An open transaction or savepoint. Sources that are used inside its callback find it, and run on its `session`. */
export class Transaction<Session> {
  /** Runs the transaction's statements and savepoints one at a time, since savepoints cannot overlap. */
  readonly queue = new Queue();

  /**
   * The savepoint of an open batch. The loop's body runs outside the savepoint's async context, but must not wait for
   * the savepoint to end.
   */
  batch: Transaction<Session> | undefined;
  isOpen = true;
  isOurs = true;
  /** Whether the async context is tracked, so that the app's code can find this transaction. */
  callsApp = false;
  /** The callbacks to run after the outermost commit. */
  readonly callbacks: (() => void)[] = [];
  private failure: Error | undefined;
  /** The transaction whose work began this one, on any database. */
  private outer: Transaction<unknown> | undefined;

  /** @param parent the transaction that this is a savepoint of. */
  constructor(
    readonly session: Session,
    readonly parent: Transaction<Session> | undefined,
  ) {}

  /** Represents a connection that the app or one queued task holds, whether or not a transaction is open on it. */
  static holding<Session>(session: Session, parent?: Transaction<Session>): Transaction<Session> {
    const transaction = new Transaction(session, parent);
    transaction.isOurs = false;
    return transaction;
  }

  /** The innermost open transaction around the caller that passes a test. */
  static find<Session>(test: (transaction: Transaction<unknown>) => boolean): Transaction<Session> | undefined {
    let found = tracked > 0 ? innermost.getStore() : undefined;
    while (found && !(found.isOpen && test(found))) found = found.outer;
    return found as Transaction<Session> | undefined;
  }

  /**
   * Runs `callback` after all of our transactions around the caller have committed, on any database. A rollback drops
   * it.
   */
  static afterAll(callback: () => void): void {
    const open = Transaction.find(({ isOurs }) => isOurs);
    if (open) return void open.callbacks.push(callback);
    try {
      callback();
    } catch (error) {
      // The write is stored, so its caller must not be told that it has failed.
      process.emitWarning(error as Error);
    }
  }

  /** Records an error that has aborted the transaction, because the app may catch the error and carry on. */
  fail(error: unknown): void {
    if (this.isOurs) this.failure ??= error as Error;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  /** This transaction, or the savepoint of it that the caller is in. */
  get current(): Transaction<Session> {
    let found = Transaction.find<Session>((each) => each.isWithin(this)) ?? this;
    while (found.batch) found = found.batch;
    return found;
  }

  /**
   * Runs the transaction's work, and then waits for statements that it began without awaiting them.
   *
   * @param callsApp false if the work runs none of the app's code. Tracking the context slows every promise of the process.
   */
  async run<Result>(work: () => Promise<Result>, callsApp: boolean): Promise<Result> {
    const around = innermost.getStore();
    // A statement that starts after this transaction has ended must wait for the whole queued task, or it would run at
    // the same time as the COMMIT.
    this.outer = around?.isOurs === false && around.parent === this.parent && this.isOurs ? around.outer : around;
    this.callsApp = callsApp;
    if (callsApp) tracked++;
    let result: Result;
    try {
      result = await (callsApp ? innermost.run(this, work) : work());
    } finally {
      await this.queue.drain(() => (this.isOpen = false));
      if (callsApp && --tracked === 0) innermost.disable();
    }
    this.throwIfFailed();
    return result;
  }

  private isWithin(other: Transaction<unknown>): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }
}
