import { entityKind, SQL } from 'drizzle-orm';

// Drizzle marks a database's session and dialect as internal. They are the only way to learn its driver, to tell which
// database a transaction belongs to, and to run a statement on one connection of its pool.

/** A database or a transaction, of any dialect, in 0.45 or 1.0. */
export interface Db {
  /** One object for a database and all its transactions. */
  readonly dialect: object;
  readonly session: { readonly client: object };
  readonly $client?: object;
  readonly $primary?: Db;
  readonly $cache?: { readonly onMutate?: unknown };
  readonly rollback?: () => never;
  select(): Pick<Db, 'session'>;
  transaction<Result>(this: Db, work: (tx: Db) => Promise<Result>): Promise<Result>;
  execute(statement: SQL): PromiseLike<unknown>;
  all(statement: SQL): unknown;
  run(statement: SQL): unknown;
}

export function isDb(value: unknown): value is Db {
  const { dialect, session } = (value ?? {}) as Partial<Db>;
  return typeof dialect === 'object' && typeof session === 'object';
}

export function isTransaction(db: Db): boolean {
  return typeof db.rollback === 'function';
}

/** Drizzle's name for an object's class. Unlike `constructor.name`, it survives minification. */
export function kindOf(object: object): string {
  return (
    (Object.getPrototypeOf(object) as { constructor: { [entityKind]?: string } } | null)?.constructor[entityKind] ?? ''
  );
}

/** A database like another one, with some members replaced. */
export function variantOf(db: Db, changes: Partial<Db> = {}): Db {
  return Object.assign(Object.create(db) as Db, changes);
}

/** The same database, with its logger and its cache, on another client of its driver. */
export function onClient(db: Db, client: object): Db {
  return variantOf(db, { session: Object.assign(Object.create(db.session) as Db['session'], { client }) });
}

/** The methods that 0.45's `withReplicas` gives are bound to the primary, and would not follow `onClient`. */
export function primaryOf(db: Db): Db {
  return db.$primary ?? db;
}

/** Where `db.select()` would go, which under `withReplicas` may be a replica. */
export function readerOf(db: Db): Db {
  return db.$primary ? variantOf(db.$primary, { session: db.select().session }) : db;
}

/** SQL whose placeholders are already numbered. Otherwise they would have to be parsed out of the text for Drizzle. */
export class CompiledSql extends SQL {
  constructor(
    private readonly text: string,
    private readonly values: unknown[],
  ) {
    super([]);
  }

  override toQuery() {
    return { sql: this.text, params: this.values };
  }
}
