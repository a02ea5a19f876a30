import type { SourceQuery } from '../../../query/source/source-query';
import type { Connection } from '../connection';
import { Statement } from '../statement';
import type { TableMapping } from '../table-mapping';
import { outageOr } from '../translate-error';
import { writeDialectOf } from './dialects/write-dialect-of';

/** What the database's catalogue says about a table, which decides whether a write can be a single statement. */
export interface TableFacts {
  /** Whether it is a plain table without triggers, rules or policies, on a server that has RETURNING. */
  readonly isPlain: boolean;
  /** The enforced single-column foreign keys, each with the table that it refers to. */
  readonly foreignKeys: readonly { readonly column: string; readonly table: string }[];
}

const MOST_AGE = 60_000;

const known = new WeakMap<TableMapping, { readonly facts: Promise<TableFacts>; readonly expires: number }>();

export function tableFacts(
  connection: Connection<unknown>,
  table: TableMapping,
  query: SourceQuery,
): Promise<TableFacts> {
  const entry = known.get(table);
  if (entry && entry.expires > performance.now()) return entry.facts;
  const facts = readFacts(connection, table, new Statement(connection.dialect, query));
  known.set(table, { facts, expires: performance.now() + MOST_AGE });
  return facts;
}

export function forgetFacts(table: TableMapping): void {
  known.delete(table);
}

async function readFacts(
  connection: Connection<unknown>,
  table: TableMapping,
  statement: Statement,
): Promise<TableFacts> {
  const { dialect, bind } = statement;
  const { sql, parameters } = statement.compile(writeDialectOf(dialect).plainTable(table, bind));
  try {
    const rows = await connection.read(sql, parameters, { forWrite: true });
    const keys = rows.filter((row) => row['own'] != null);
    return {
      isPlain: rows.length > 0,
      foreignKeys: keys.map((row) => ({ column: String(row['own']), table: String(row['other']) })),
    };
  } catch (error) {
    const outage = outageOr(error, dialect);
    // A server that is only compatible with this dialect may lack its catalogue tables.
    if (outage === error) return { isPlain: false, foreignKeys: [] };
    forgetFacts(table);
    throw outage;
  }
}
