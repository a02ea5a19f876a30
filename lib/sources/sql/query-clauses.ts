import { RequestError } from '../../query/errors/errors';
import type { Relation, SortKey } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import { start } from '../../query/paging/move-to';
import { SourceQuery } from '../../query/source/source-query';
import { relationPath, restrictions, rootConditions } from './compile-condition';
import type { Dialect } from './dialects/dialect';
import { sqlKeys, type SqlKey } from './keys';
import { Statement, whereClause } from './statement';
import type { TableMapping } from './table-mapping';
import { TableRef } from './table-ref';
import { tableSchema } from './write/table-schema';

export type StatementKind = 'select' | 'update' | 'delete' | 'restore';

/**
 * A query's conditions and order, for a statement that the app writes. They use subqueries for other tables, never
 * joins.
 */
export class QueryClauses {
  readonly statement: Statement;
  private readonly root: TableRef;

  /** @param name the table's name or alias in the app's statement. */
  constructor(query: ListQuery<unknown>, dialect: Dialect, table: TableMapping, name: string, kind: StatementKind) {
    const view = new SourceQuery(queryFor(query, kind), tableSchema(table, undefined));
    this.statement = new EmbeddedStatement(dialect, view);
    if (kind !== 'select') this.statement.written = this.statement.table(table);
    this.root = new NamedTableRef(this.statement, table, name);
  }

  /** One condition in brackets. */
  where(): string {
    return `(${rootConditions(this.root, false).join(' AND ') || '1 = 1'})`;
  }

  keys(): SqlKey[] {
    const { order, contract } = this.statement.query;
    return order.flatMap((key) =>
      key.relations.length > 0 ? relatedKey(this.root, key) : sqlKeys(this.root, [key], contract.id),
    );
  }
}

function queryFor(query: ListQuery<unknown>, kind: StatementKind): ListQuery<unknown> {
  const { issues, paginator } = query.state;
  // A cursor that goes backwards would turn the order round.
  if (kind === 'select') return query.with({ paginator: start('offset', paginator.limit) });
  // A lenient query has dropped its invalid filters, so a write would match more rows than the client meant.
  if (issues.length > 0) throw RequestError.invalid(...issues);
  return query.with(kind === 'restore' ? { writes: 'delete', deleted: 'only' } : { writes: kind });
}

function relatedKey(root: TableRef, key: SortKey): SqlKey {
  const [relation, ...relations] = key.relations as [Relation, ...Relation[]];
  const { related, link } = relationPath(root, relation, (column) => root.column(column));
  const where = whereClause([link, ...restrictions(related, relation.target)]);
  const inner = sqlKeys(related, [{ ...key, relations }], [])[0]!;
  return { ...inner, expression: `(SELECT ${inner.expression} FROM ${related.from}${where} LIMIT 1)`, nullable: true };
}

/** Prefixes its aliases, so that they cannot shadow the app's. */
class EmbeddedStatement extends Statement {
  override alias(): string {
    return `apivalk_${super.alias()}`;
  }
}

class NamedTableRef extends TableRef {
  constructor(
    statement: Statement,
    table: TableMapping,
    override readonly alias: string,
  ) {
    super(statement, table);
  }

  override column(name: string): string {
    const { dialect } = this.statement;
    return `${dialect.quote(this.alias)}.${dialect.quote(name)}`;
  }
}
