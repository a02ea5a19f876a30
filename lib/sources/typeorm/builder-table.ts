import type { EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { Sql } from '../../query/conditions/sql';
import { sql } from '../../query/conditions/sql-tag';
import type { Dialect } from '../sql/dialects/dialect';
import { DriverValue } from '../sql/statement';
import type { ColumnMapping, TableMapping } from '../sql/table-mapping';
import { entityTable } from './entity-table';

export type Builder = SelectQueryBuilder<ObjectLiteral>;

/**
 * The entity whose rows a builder returns. There is none if the builder selects from a subquery, or groups several rows
 * into one.
 */
export function entityOf({ expressionMap: { mainAlias, groupBys } }: Builder): EntityMetadata | undefined {
  if (!mainAlias?.hasMetadata || mainAlias.metadata.primaryColumns.length === 0) return undefined;
  const groups = groupBys.flatMap((group) => group.replace(/["`\s]/g, '').split(','));
  const grouped = ({ propertyPath, databaseName }: EntityMetadata['columns'][number]) =>
    groups.includes(`${mainAlias.name}.${propertyPath}`) || groups.includes(`${mainAlias.name}.${databaseName}`);
  return groups.length === 0 || mainAlias.metadata.primaryColumns.every(grouped) ? mainAlias.metadata : undefined;
}

/** A copy without the builder's order and pagination, which the query decides. DISTINCT ON keeps its order. */
export function unpaged(builder: Builder): Builder {
  const copy = builder.clone().take(undefined).skip(undefined).limit(undefined).offset(undefined);
  return copy.expressionMap.selectDistinctOn.length > 0 ? copy : copy.orderBy({});
}

/** The selections with a name of their own, such as `addSelect('COUNT(visit.id)', 'visit_count')`. */
export function namedSelections({ expressionMap }: Builder): { selection: string; name: string }[] {
  return expressionMap.selects.flatMap(({ selection, aliasName }) => (aliasName ? { selection, name: aliasName } : []));
}

/**
 * A builder as a table. It stays whole inside a subquery, so its ORs cannot escape our conditions, its joins cannot
 * multiply rows, and conditions on its aggregates apply after its grouping.
 *
 * @param wanted the named selections that the DTO uses.
 */
export function builderTable(builder: Builder, dialect: Dialect, wanted: readonly string[]): TableMapping {
  const metadata = entityOf(builder);
  if (!metadata) return viewTable(builder) ?? { table: sql`(${fragmentOf(unpaged(builder))})` };

  const base = entityTable(metadata);
  const text = (source: string) => new Sql([source], []);
  const { primaryColumns } = metadata;
  const inner = unpaged(builder).select([]);
  primaryColumns.forEach(({ propertyPath }, at) =>
    inner.addSelect(`${builder.alias}.${propertyPath}`, `apivalk_key${at}`),
  );
  for (const { selection, name } of namedSelections(builder)) inner.addSelect(selection, name);

  const keys = primaryColumns.map((_, at) => `apivalk_key${at}`);
  const table = { ...base, softDelete: builder.expressionMap.withDeleted ? undefined : base.softDelete };
  if (wanted.length === 0) {
    const own = primaryColumns.map(({ propertyPath }) => sql.column(propertyPath));
    return { ...table, where: sql`(${own}) IN (SELECT ${text(keys.join(', '))} FROM (${fragmentOf(inner)}) built)` };
  }

  const name = [base.schema, base.table as string].flatMap((part) => (part ? dialect.quote(part) : [])).join('.');
  const extras = wanted.map((selection, at) => `${dialect.quote(selection)} AS apivalk_extra${at}`);
  const on = primaryColumns
    .map(({ databaseName }, at) => `entity.${dialect.quote(databaseName)} = found.${keys[at]}`)
    .join(' AND ');
  const found = sql`SELECT DISTINCT ${text([...keys, ...extras].join(', '))} FROM (${fragmentOf(inner)}) built`;
  return {
    ...table,
    table: sql`(SELECT entity.*, found.* FROM ${text(name)} entity JOIN (${found}) found ON ${text(on)})`,
    columns: {
      ...base.columns,
      ...Object.fromEntries(wanted.map((selection, at) => [selection, { name: `apivalk_extra${at}`, nullable: true }])),
    },
  };
}

/** The rows of a builder that selects a view's entity, which has no primary key to load it by. */
function viewTable(builder: Builder): TableMapping | undefined {
  const { mainAlias, groupBys, selects } = builder.expressionMap;
  if (!mainAlias?.hasMetadata || groupBys.length > 0) return undefined;
  if (!selects.some(({ selection, aliasName }) => !aliasName && selection.split('.')[0] === mainAlias.name))
    return undefined;

  const base = entityTable(mainAlias.metadata);
  const columns = { ...base.columns };
  const inner = unpaged(builder).select([]);
  const named = namedSelections(builder);
  mainAlias.metadata.columns.forEach(({ propertyPath }, at) => {
    const name = `apivalk_column${at}`;
    inner.addSelect(`${mainAlias.name}.${propertyPath}`, name);
    columns[propertyPath] = { ...(columns[propertyPath] as ColumnMapping), name, expression: undefined };
  });
  for (const { selection, name } of named) {
    inner.addSelect(selection, name);
    columns[name] = { name, nullable: true };
  }
  return { table: sql`(${fragmentOf(inner)})`, columns, entity: mainAlias.metadata.name };
}

/** A builder's SQL, with each `:name` bound as its driver would bind it. */
function fragmentOf(builder: Builder): Sql {
  const query = builder.getQuery();
  const parameters = builder.getParameters();
  const strings = [''];
  const values: DriverValue[] = [];
  const named = new Map<string, DriverValue[]>();

  query.split(/((?<!:):(?:\.\.\.)?[\w.]+)/).forEach((part, at) => {
    const known = at % 2 === 1 && Object.hasOwn(parameters, part.replace(/^:(\.\.\.)?/, ''));
    // TypeORM 0.3 takes a third argument.
    const escape = builder.connection.driver.escapeQueryWithParameters.bind(builder.connection.driver) as (
      ...given: unknown[]
    ) => [string, unknown[]];
    const [escaped, bound] = known ? escape(part, parameters, {}) : [part, []];
    const [head = '', ...tails] = bound.length > 0 ? escaped.split(/\$\d+|\?/) : [escaped];
    strings[strings.length - 1] += head;
    strings.push(...tails);
    const own = named.get(part) ?? bound.map((value) => new DriverValue(value));
    named.set(part, own);
    values.push(...own);
  });
  return new Sql(strings, values);
}
