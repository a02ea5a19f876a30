import type { Condition } from '../../../query/conditions/condition';
import type { ListQuery } from '../../../query/list-query';
import type { Row } from '../../../query/rows/row';
import type { Reference } from '../../references';
import type { Assignment } from '../../write/assignments';
import type { LockedRow, Reach, Store } from '../../write/store';
import { ownConditions, rootConditions } from '../compile-condition';
import type { Connection } from '../connection';
import { SqlSource } from '../sql-source';
import { Statement, whereClause } from '../statement';
import type { TableMapping } from '../table-mapping';
import { TableRef } from '../table-ref';
import { reachSelect } from './reach';

/** What writing through plain SQL and through an ORM have in common. */
export abstract class SqlStore<Handle> implements Store {
  readonly source: Store['source'];
  /** What follows each SELECT. A transaction that has read before may have a snapshot from before the last writer. */
  protected readonly latest: string;

  /** @param isNested whether the write has joined a transaction that was open already. */
  constructor(
    protected readonly connection: Connection<Handle>,
    protected readonly table: TableMapping,
    isNested: boolean,
  ) {
    const source = new SqlSource(connection, table);
    this.source = { list: (query) => source.list(query, { latest: isNested }) };
    this.latest = (isNested && connection.dialect.readLatest) || '';
  }

  abstract insert(query: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row>;
  abstract lock(query: ListQuery<unknown>): Promise<LockedRow | undefined>;

  async reach(
    query: ListQuery<unknown>,
    reference: Reference,
    keys: readonly (readonly Assignment[])[],
    condition: Condition,
  ): Promise<Reach> {
    const ref = this.ref(query);
    const { text, read } = reachSelect(ref, reference, keys, condition);
    return read(await this.select(ref.statement, text + this.latest));
  }

  protected ref(query: ListQuery<unknown>): TableRef {
    return new TableRef(new Statement(this.connection.dialect, query), this.table);
  }

  protected select(statement: Statement, text: string): Promise<readonly Row[]> {
    const { sql, parameters } = statement.compile(text);
    return this.connection.read(sql, parameters);
  }

  /**
   * Locks the row and selects some of its columns. The lock leaves out conditions on other tables, because reading those
   * would pin MySQL's snapshot before the wait. So if there are any, the row is then selected again under all of them.
   */
  protected async lockRow(ref: TableRef, columns: string): Promise<Row | undefined> {
    const { statement } = ref;
    const { conditions, isWhole } = ownConditions(ref);
    const from = `SELECT ${columns} FROM ${ref.source}`;
    const [locked] = await this.select(statement, from + whereClause(conditions) + statement.dialect.lock);
    if (!locked || isWhole) return locked;
    return (await this.select(statement, from + matching(ref) + this.latest))[0];
  }
}

/** The query's whole WHERE clause, without joins. An id may be unique only within a scope or a parent. */
export function matching(ref: TableRef): string {
  return whereClause(rootConditions(ref, false));
}
