import type {
  ObjectLiteral,
  OrderByCondition,
  QueryBuilder,
  SelectQueryBuilder,
  WhereExpressionBuilder,
} from 'typeorm';
import { addOuterCondition, patchBuilder } from '../../platform/typeorm/builder-internals';
import { DeclarationError } from '../../query/errors/errors';
import type { ListQuery } from '../../query/list-query';
import type { Dialect } from '../sql/dialects/dialect';
import { dialectNamed } from '../sql/dialects/dialect-named';
import type { SqlKey } from '../sql/keys';
import { QueryClauses, type StatementKind } from '../sql/query-clauses';
import { builderSql } from './builder-sql';
import { entityTable } from './entity-table';

const kinds: Readonly<Record<string, StatementKind>> = {
  select: 'select',
  update: 'update',
  delete: 'delete',
  'soft-delete': 'delete',
  restore: 'restore',
};

/**
 * Adds a query's filters, row scope and soft-delete check to a select, update or delete builder, and returns the
 * builder without running it. A select also gets the query's sort. Pagination is not applied.
 *
 * @example
 * ```ts
 * const rows = await applyQuery(animals.createQueryBuilder('animal'), query).stream();
 * await applyQuery(animals.createQueryBuilder().update().set({ fee: '0' }), query).execute();
 * ```
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a builder is invariant in its entity
export function applyQuery<Builder extends QueryBuilder<any> & WhereExpressionBuilder, T>(
  builder: Builder,
  query: ListQuery<T>,
): Builder {
  const { mainAlias, queryType } = (builder as Partial<Builder>).expressionMap ?? {};
  const kind = queryType && kinds[queryType];
  if (!kind) throw misuse('it takes a select, update or delete builder', 'Pass one from createQueryBuilder()');
  if (!mainAlias?.hasMetadata)
    throw misuse("the builder's main table is no entity", 'Call from(Entity, alias) first, or use whereSql');

  const { metadata } = mainAlias;
  const isSelect = kind === 'select';
  const dialect = dialectNamed(metadata.connection.options.type);
  const name = isSelect ? mainAlias.name : metadata.tableName;
  const clauses = new QueryClauses(query as ListQuery<unknown>, dialect, entityTable(metadata), name, kind);
  const where = clauses.where();
  const order = isSelect ? clauses.keys().flatMap((key) => orderTerms(dialect, key)) : [];
  const pieces = [where, ...order.map(({ expression }) => expression)];
  const { texts, parameters } = builderSql(clauses.statement, pieces, isSelect ? undefined : metadata);
  const [condition, ...sortExpressions] = texts as [string, ...string[]];

  addOuterCondition(builder, condition);
  builder.setParameters(parameters);
  patchBuilder(builder, { sortExpressions, refuse });
  if (isSelect) {
    const select = builder as unknown as SelectQueryBuilder<ObjectLiteral>;
    const orderBy: OrderByCondition = {};
    sortExpressions.forEach((expression, at) => (orderBy[expression] ??= order[at]!.direction));
    select.orderBy(orderBy);
    if (query.state.deleted !== 'exclude') select.withDeleted();
  }
  return builder;
}

/**
 * Splits a sort key into expression and direction, as TypeORM takes them. A dialect may need an extra term for NULLs.
 */
function orderTerms(dialect: Dialect, { expression, descending, nullsFirst, nullable }: SqlKey) {
  const terms = dialect.orderBy('?', descending, nullable ? nullsFirst : undefined).split(', ');
  return terms.map((term) => {
    const [, value, desc, nulls] = /^(.*?)( DESC)?(?: (NULLS \w+))?$/.exec(term)!;
    const order = desc ? 'DESC' : 'ASC';
    const direction = (nulls ? { order, nulls } : order) as OrderByCondition[string];
    return { expression: value!.replace('?', () => expression), direction };
  });
}

function refuse(method: string): never {
  const problem = `${method}() was called afterwards, so the row scopes of that write would be missing`;
  throw misuse(problem, `Call ${method}() first, and apply the query to its result`);
}

function misuse(problem: string, fix: string): DeclarationError {
  return new DeclarationError('applyQuery', problem, fix);
}
