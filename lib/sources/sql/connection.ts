import { DeclarationError } from '../../query/errors/errors';
import { outcomeUnknown } from '../../query/errors/unavailable';
import type { Row } from '../../query/rows/row';
import type { Queue } from '../queue';
import { Transaction } from '../transaction';
import { watched, type Watch } from './cancellation';
import type { Dialect } from './dialects/dialect';
import type { QueryOptions, Session } from './session';
import { driverErrors, faultOf, outageOr } from './translate-error';

export type SqlTransaction = Transaction<Session<unknown>>;

/** Where the caller's next statement runs. */
export interface Place<Handle> {
  readonly session: Session<Handle>;
  readonly queue?: Queue | undefined;
  readonly transaction?: SqlTransaction | undefined;
}

/** How one kind of source reaches its database. */
export interface Database<Handle> {
  readonly dialect: Dialect;
  /** The transaction that the caller is in, or else the pool. */
  locate(): SqlTransaction | Place<Handle>;
  /** Converts a session that another source may have begun to this source's kind of session. */
  adopt(session: Session<unknown>): Session<Handle>;
}

export interface TransactionOptions {
  /**
   * Where the app's code runs: inside the work (`work`), nowhere (`none`), or outside the work's async context
   * (`loop`). `same` is for a savepoint that inherits this from its transaction.
   * @default 'work'
   */
  readonly appCode?: 'none' | 'work' | 'loop' | 'same';
}

/** Runs a source's statements, in whichever transaction is open around the caller. */
export class Connection<Handle> {
  readonly dialect: Dialect;

  /** @param bound the transaction that this connection always uses, wherever it is called from. */
  constructor(
    private readonly database: Database<Handle>,
    private readonly bound?: SqlTransaction,
  ) {
    this.dialect = database.dialect;
  }

  /** What the app runs its own statements with, in the same transaction or pool. */
  get handle(): Handle {
    return this.place().session.handle;
  }

  get inTransaction(): boolean {
    return this.place().session.inTransaction;
  }

  /** Whether statements go to the pool, and not to a transaction or a connection that somebody holds. */
  get isPooled(): boolean {
    const { session, transaction } = this.place();
    return !transaction && !session.inTransaction;
  }

  /** Runs work on the session, through its queue if it has one. */
  run<Result>(work: (session: Session<Handle>) => Promise<Result>): Promise<Result> {
    const { session, queue, transaction } = this.place();
    if (!queue) return work(session);
    return queue.run(async () => {
      transaction?.throwIfFailed();
      try {
        return await work(session);
      } catch (error) {
        if (this.dialect.errorsEndTransaction) transaction?.fail(error);
        this.noteRollback(error, transaction);
        throw error;
      }
    });
  }

  read(sql: string, parameters: unknown[], options?: QueryOptions, watch?: Watch): Promise<readonly Row[]> {
    // The count would wrap around on the wire. 54023 is SQL's code for too many arguments.
    if (parameters.length > (this.dialect.mostParameters ?? Infinity))
      return Promise.reject(Object.assign(new Error('The statement has too many parameters'), { code: '54023' }));
    return this.run((session) =>
      watch && !this.dialect.singleConnection
        ? watched(watch, session.inTransaction, (cancellation) =>
            session.query(sql, parameters, { cancellation, ...options }),
          )
        : session.query(sql, parameters, options),
    ).then(asRows);
  }

  /** Commits when the work resolves, and rolls back when it rejects. Inside a transaction it is a savepoint. */
  async transaction<Result>(
    work: (bound: Connection<Handle>) => Promise<Result>,
    options: TransactionOptions = {},
  ): Promise<Result> {
    const { session, queue, transaction: parent } = this.place();
    const appCode = options.appCode === 'same' ? (parent?.callsApp ? 'work' : 'none') : (options.appCode ?? 'work');
    let isCommitting = false;
    let callbacks: readonly (() => void)[] = [];

    const begin = async () => {
      parent?.throwIfFailed();
      const isOutermost = !session.inTransaction;
      return session.transaction(async (inner) => {
        const transaction: SqlTransaction = new Transaction(inner.wrapped ?? inner, parent);
        if (parent && appCode === 'loop') parent.batch = transaction;
        try {
          const result = await transaction.run(
            () => work(new Connection(this.database, transaction)),
            appCode === 'work',
          );
          isCommitting = isOutermost;
          ({ callbacks } = transaction);
          return result;
        } finally {
          if (parent) parent.batch = undefined;
        }
      });
    };

    // An ORM's listeners for BEGIN and COMMIT may use sources. Those must skip the queue, or they would wait for this
    // transaction forever.
    const inTurn =
      appCode === 'none'
        ? begin
        : () => Transaction.holding<Session<unknown>>(session.wrapped ?? session, parent).run(begin, true);
    let result: Result;
    try {
      result = await (queue ? queue.run(inTurn) : begin());
    } catch (error) {
      this.noteRollback(error, parent);
      if (isCommitting && faultOf(error, this.dialect) === 'unavailable') throw outcomeUnknown(error);
      throw outageOr(error, this.dialect);
    }
    for (const callback of callbacks) this.afterCommit(callback);
    return result;
  }

  afterCommit(callback: () => void): void {
    // A source that was bound to a transaction may outlive it.
    const { session, transaction } = (this.bound?.isOpen === false ? new Connection(this.database) : this).place();
    if (transaction?.isOurs) transaction.callbacks.push(callback);
    else if (session.inTransaction && session.afterCommit) session.afterCommit(callback);
    else Transaction.afterAll(callback);
  }

  private place(): Place<Handle> {
    const found = this.bound ?? this.database.locate();
    if (!(found instanceof Transaction)) return found;
    const transaction = found.current;
    return { session: this.database.adopt(transaction.session), queue: transaction.queue, transaction };
  }

  /**
   * Marks all open transactions as failed if the database has rolled everything back. Otherwise each later statement
   * would commit on its own.
   */
  private noteRollback(error: unknown, innermost: SqlTransaction | undefined): void {
    if (!driverErrors(error).some((link) => this.dialect.hasRolledBack?.(link))) return;
    for (let each = innermost; each; each = each.parent) each.fail(error);
  }
}

function asRows(result: unknown): readonly Row[] {
  if (Array.isArray(result) && !Array.isArray(result[0])) return result as Row[];
  throw new DeclarationError(
    'fromSql',
    'execute did not give an array of row objects',
    "Return the result's rows: result.rows for pg, result[0] for mysql2",
  );
}
