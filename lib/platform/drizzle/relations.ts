import * as drizzle from 'drizzle-orm';
import type { Column, SQL } from 'drizzle-orm';
import { kindOf, type Db } from './database';

// The relations that `drizzle()` was given have no public form. 0.45 keeps them in `db._.schema`, and 1.0 in `db._.relations`.

/** A relation, by the columns that it joins. */
export interface RelationFacts {
  readonly target: object;
  readonly many: boolean;
  readonly from: readonly Column[];
  readonly to: readonly Column[];
  /** A junction table, with its columns that pair with `from` and with `to`. */
  readonly through?: { readonly table: object; readonly from: readonly Column[]; readonly to: readonly Column[] };
  /** The relation's `where`, compiled for an alias of the target. It may throw. */
  readonly filter?: (alias: string) => SQL | undefined;
  /** Whether the `where` is inherited from the reverse relation, and so tests this relation's own table. */
  readonly filtersOwnTable?: boolean;
}

export interface TableRelations {
  /** The table's key in the app's schema. */
  readonly name: string;
  readonly relations: ReadonlyMap<string, RelationFacts>;
}

interface Config {
  readonly schema?: Record<string, { readonly relations: Record<string, RelationV1> }>;
  readonly fullSchema?: Record<string, object>;
  readonly relations?: Record<string, { readonly table: object; readonly relations: Record<string, RelationV2> }>;
}

interface RelationV1 {
  readonly sourceTable: object;
  readonly referencedTable: object;
  readonly relationName: string | undefined;
  readonly config?: { readonly fields?: Column[]; readonly references?: Column[] };
}

interface ColumnV2 {
  readonly _: { readonly column: Column };
}

interface RelationV2 {
  readonly relationType: 'one' | 'many';
  readonly targetTable: object;
  readonly sourceColumns: ColumnV2[];
  readonly targetColumns: ColumnV2[];
  readonly throughTable?: object;
  readonly through?: { readonly source: ColumnV2[]; readonly target: ColumnV2[] };
  readonly where?: unknown;
  readonly isFilterReversed?: boolean;
}

interface ExportsV2 {
  readonly EmptyFilter?: symbol;
  relationsFilterToSQL(table: object, filter: unknown): { readonly sql: SQL['queryChunks'] | undefined };
}

/** Returns `undefined` if the table is not in the schema that `drizzle()` was given. */
export function relationsOf(db: Db, table: object): TableRelations | undefined {
  const config = (db as unknown as { _: Config })._;
  for (const [name, each] of Object.entries(config.relations ?? {}))
    if (each.table === table) return { name, relations: mapValues(each.relations, readV2) };
  const name = nameV1(config, table);
  if (name === undefined) return undefined;
  return { name, relations: mapValues(config.schema![name]!.relations, (relation) => readV1(config, relation)) };
}

function mapValues<From>(record: Record<string, From>, read: (relation: From) => RelationFacts) {
  return new Map(Object.entries(record).map(([name, relation]) => [name, read(relation)]));
}

function nameV1({ schema = {}, fullSchema = {} }: Config, table: object): string | undefined {
  const tables =
    Object.keys(fullSchema).join() === 'default' && !schema['default'] ? fullSchema['default']! : fullSchema;
  return Object.keys(schema).find((name) => (tables as Record<string, object>)[name] === table);
}

/** A relation without columns takes them from its reverse relation, if there is exactly one. Otherwise it has none. */
function readV1(config: Config, relation: RelationV1): RelationFacts {
  const { sourceTable, referencedTable: target, relationName } = relation;
  const many = kindOf(relation) === 'Many';
  const { fields, references } = relation.config ?? {};
  if (fields && references) return { target, many, from: fields, to: references };

  const candidates = Object.values(config.schema![nameV1(config, target) ?? '']?.relations ?? {}).filter(
    (other) =>
      other !== relation &&
      other.referencedTable === sourceTable &&
      (relationName === undefined || other.relationName === relationName),
  );
  const reverse = candidates.length === 1 ? candidates[0]!.config : undefined;
  return { target, many, from: reverse?.references ?? [], to: reverse?.fields ?? [] };
}

function readV2(relation: RelationV2): RelationFacts {
  const { targetTable: target, through, where } = relation;
  const version2 = drizzle as unknown as ExportsV2;
  const columns = (some: ColumnV2[]) => some.map(({ _ }) => _.column);
  const isFiltered = where !== undefined && where !== version2.EmptyFilter;

  function filter(alias: string): SQL | undefined {
    const result = version2.relationsFilterToSQL(drizzle.aliasedTable(target as drizzle.Table, alias), where);
    // An unknown result must not be mistaken for an empty filter.
    if (!('sql' in result) || !(result.sql === undefined || Array.isArray(result.sql)))
      throw new Error('this version of Drizzle compiles it in an unknown way');
    return result.sql && new drizzle.SQL(result.sql);
  }

  return {
    target,
    many: relation.relationType === 'many',
    from: columns(relation.sourceColumns),
    to: columns(relation.targetColumns),
    ...(through && {
      through: { table: relation.throughTable!, from: columns(through.source), to: columns(through.target) },
    }),
    ...(isFiltered && { filter, filtersOwnTable: relation.isFilterReversed === true }),
  };
}
