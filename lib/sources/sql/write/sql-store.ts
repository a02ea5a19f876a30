import type { Condition } from '../../../query/conditions/condition';
import type { ListQuery } from '../../../query/list-query';
import type { Row } from '../../../query/rows/row';
import type { Assignment } from '../../write/assignments';
import type { LockedRow, Reference, Store } from '../../write/store';
import { conjuncts, restrictions } from '../compile-condition';
import type { Connection } from '../connection';
import { SqlSource } from '../sql-source';
import { Statement, whereClause } from '../statement';
import type { TableMapping } from '../table-mapping';
import { TableRef } from '../table-ref';
import { tableReferences } from './table-references';

/** What writing through plain SQL and through an ORM have in common. */
export abstract class SqlStore<Handle> implements Store {
  readonly source: SqlSource<Handle>;

  constructor(
    protected readonly connection: Connection<Handle>,
    protected readonly table: TableMapping,
  ) {
    this.source = new SqlSource(connection, table);
  }

  abstract insert(query: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row>;
  abstract lock(query: ListQuery<unknown>): Promise<LockedRow | undefined>;

  references(query: ListQuery<unknown>): Reference[] {
    return tableReferences(this.ref(query));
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
    const { condition, state } = statement.query;
    const members = condition.kind === 'and' ? condition.conditions : [condition];
    const own = members.filter(isOnOwnColumns);
    const from = `SELECT ${columns} FROM ${ref.source}`;
    const where = whereClause([
      ...restrictions(ref, undefined, state.deleted),
      ...own.flatMap((member) => conjuncts(ref, member)),
    ]);
    const [locked] = await this.select(statement, from + where + statement.dialect.lock);
    if (!locked || own.length === members.length) return locked;
    return (await this.select(statement, from + matching(ref)))[0];
  }
}

/** The query's whole WHERE clause, without joins. An id may be unique only within a scope or a parent. */
export function matching(ref: TableRef): string {
  const { query } = ref.statement;
  return whereClause([...restrictions(ref, undefined, query.state.deleted), ...conjuncts(ref, query.condition, false)]);
}

function isOnOwnColumns(condition: Condition): boolean {
  if (condition.kind === 'and' || condition.kind === 'or') return condition.conditions.every(isOnOwnColumns);
  return condition.kind === 'not'
    ? isOnOwnColumns(condition.condition)
    : condition.kind !== 'some' && condition.kind !== 'raw';
}
