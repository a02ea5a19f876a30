import { Transaction } from '../transaction';
import { lacks } from './lacks';
import type { SourceDefinition } from './source-definition';

/** Where a source's work runs. */
export interface Sessions<Session> {
  /** The session of the transaction that the caller is in, or else the source's own. */
  readonly current: Session;
  /** Runs work that begins a savepoint through the queue, since savepoints must not overlap. */
  inTurn<Result>(work: (session: Session) => Promise<Result>): Promise<Result>;
  transaction<Result>(work: (bound: Sessions<Session>) => Promise<Result>, isBatch: boolean): Promise<Result>;
  afterCommit(callback: () => void): void;
}

type Definition<Session> = SourceDefinition<Session, unknown>;

export function sessionsOf<Session>(definition: Definition<Session>): Sessions<Session> {
  return definition.afterCommit
    ? new OwnSessions(definition, definition.session as Session)
    : new FollowedSessions(definition, undefined);
}

/** For a store that tracks its own transactions. */
class OwnSessions<Session> implements Sessions<Session> {
  constructor(
    private readonly definition: Definition<Session>,
    readonly current: Session,
  ) {}

  inTurn<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return work(this.current);
  }

  transaction<Result>(work: (bound: Sessions<Session>) => Promise<Result>, isBatch: boolean): Promise<Result> {
    const { definition } = this;
    return begin(definition, this.current, (inner) => work(new OwnSessions(definition, inner)), isBatch);
  }

  afterCommit(callback: () => void): void {
    this.definition.afterCommit!(this.current, callback);
  }
}

/** An open transaction, with the object that identifies its store. */
interface Opened<Session> {
  readonly store: unknown;
  readonly session: Session;
}

/** For any other store. Its open transactions are found through the async context. */
class FollowedSessions<Session> implements Sessions<Session> {
  constructor(
    private readonly definition: Definition<Session>,
    private readonly bound: Transaction<Opened<Session>> | undefined,
  ) {}

  get current(): Session {
    return this.sessionIn(this.around());
  }

  inTurn<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const open = this.around();
    return open ? open.queue.run(() => work(this.sessionIn(open))) : work(this.sessionIn(open));
  }

  async transaction<Result>(work: (bound: Sessions<Session>) => Promise<Result>, isBatch: boolean): Promise<Result> {
    const { definition, store } = this;
    const parent = this.around();
    let callbacks: readonly (() => void)[] = [];
    const inside = async (session: Session) => {
      const transaction = new Transaction({ store, session }, parent);
      ({ callbacks } = transaction);
      if (parent && isBatch) parent.batch = transaction;
      try {
        return await transaction.run(() => work(new FollowedSessions(definition, transaction)), !isBatch);
      } finally {
        if (parent) parent.batch = undefined;
      }
    };
    const result = await this.inTurn((session) => begin(definition, session, inside, isBatch));
    for (const callback of callbacks) this.afterCommit(callback);
    return result;
  }

  afterCommit(callback: () => void): void {
    const open = this.around();
    if (open) open.callbacks.push(callback);
    else Transaction.afterAll(callback);
  }

  private get store(): unknown {
    return this.definition.session ?? this.definition;
  }

  private around(): Transaction<Opened<Session>> | undefined {
    const { bound, store } = this;
    const isOurs = ({ session }: Transaction<unknown>) => (session as Partial<Opened<Session>>).store === store;
    return (bound?.isOpen ? bound : Transaction.find<Opened<Session>>(isOurs))?.current;
  }

  private sessionIn(open: Transaction<Opened<Session>> | undefined): Session {
    return open ? open.session.session : (this.definition.session as Session);
  }
}

function begin<Session, Result>(
  definition: Definition<Session>,
  session: Session,
  work: (inner: Session) => Promise<Result>,
  isBatch: boolean,
): Promise<Result> {
  if (definition.transaction) return definition.transaction(session, work, isBatch);
  return Promise.reject(lacks(definition, 'transaction', 'run work in a transaction'));
}
