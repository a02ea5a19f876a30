import { createHash } from 'node:crypto';

// `pg` can prepare a statement under a name, but has no public way to close one again.

/** Each prepared statement takes memory in the connection's server process. */
const MOST_STATEMENTS = 100;
/** A longer statement holds a list of values, and is rarely repeated. */
const MOST_CHARACTERS = 10_000;
/** Statements expire, because they keep their first parameter types even when the columns' types change. */
const MOST_AGE = 60_000;

interface PgClient {
  readonly connection?: {
    readonly parsedStatements?: Record<string, string>;
    close(statement: { type: 'S'; name: string }): void;
  };
  query(query: { text: string; values: unknown[]; name?: string }): Promise<{ rows: unknown[] }>;
}

interface Named {
  readonly name: string;
  readonly expires: number;
}

/** By connection and then by text, the least recently used first. */
const statements = new WeakMap<object, Map<string, Named>>();
const behindPooler = new WeakSet<object>();

/**
 * Runs a statement on a `pg` connection, and prepares it only the first time. The connection must not be in a
 * transaction, because a stale prepared statement fails and is then retried.
 *
 * @param pool any object that identifies the connection's pool.
 */
export async function queryNamed(client: unknown, pool: object, text: string, values: unknown[]): Promise<unknown[]> {
  const pg = client as PgClient;
  if (!pg.connection?.parsedStatements || text.length > MOST_CHARACTERS || behindPooler.has(pool))
    return (await pg.query({ text, values })).rows;

  const known = recall(pg, text);
  const { name } = known ?? remember(pg, text);
  try {
    return (await pg.query({ name, text, values })).rows;
  } catch (error) {
    const code = String((error as { code?: unknown }).code);
    if (code === '26000' || code === '42P05') givePreparingUp(pool, error as Error);
    // The classes of errors that a change of the schema can cause.
    else if (known && /^(0A|22|42)/.test(code)) close(pg, text);
    else throw error;
    return (await pg.query({ text, values })).rows;
  }
}

function recall(pg: PgClient, text: string): Named | undefined {
  const own = statements.get(pg);
  const named = own?.get(text);
  if (!named) return undefined;
  if (named.expires < performance.now()) return void close(pg, text);
  own!.delete(text);
  own!.set(text, named);
  return named;
}

function remember(pg: PgClient, text: string): Named {
  const own = statements.get(pg) ?? statements.set(pg, new Map()).get(pg)!;
  if (own.size >= MOST_STATEMENTS) close(pg, own.keys().next().value!);
  // A pooler may mix up connections, so one name must never stand for two statements.
  const name = `apivalk_${createHash('sha256').update(text).digest('hex').slice(0, 32)}`;
  const named = { name, expires: performance.now() + MOST_AGE };
  own.set(text, named);
  return named;
}

/**
 * Uses the protocol's Close message, since poolers that track named statements do not understand DEALLOCATE.
 */
function close(pg: PgClient, text: string): void {
  const own = statements.get(pg)!;
  const { name } = own.get(text)!;
  own.delete(text);
  delete pg.connection!.parsedStatements![name];
  pg.connection!.close({ type: 'S', name });
}

function givePreparingUp(pool: object, { message }: Error): void {
  if (behindPooler.has(pool)) return;
  behindPooler.add(pool);
  process.emitWarning(
    `The option prepare is now off, since the database said: ${message}. A pooler in transaction mode loses named statements. Use session mode, or PgBouncer 1.21 or later with max_prepared_statements, or remove the option.`,
    'ApivalkWarning',
  );
}
