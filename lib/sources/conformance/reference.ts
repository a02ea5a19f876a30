import type { Row } from '../../query/rows/row';
import type { Source } from '../../query/source/source';
import type { ArrayOptions, ArrayRelation } from '../array/array-options';
import { fromArray } from '../array/from-array';
import type { SourceDefinition } from '../define/source-definition';
import { defineSource, definitionOf } from '../define/define-source';
import type { ConformanceRelation, ConformanceTables } from './conformance-options';
import { conformanceTables } from './tables';

type Definition = SourceDefinition<unknown, unknown>;

const optional = ['schema', 'aggregate', 'facets', 'readRelated', 'readForLock', 'transaction', 'write'] as const;

/**
 * `fromArray` over the same rows, limited to the features of the source under test, so that both refuse the same
 * queries.
 */
export function referenceFor(tested: Definition | undefined): (table: string) => Source {
  const tables = conformanceTables();
  const softDeletes = tested?.supports.includes('withDeleted') ?? true;
  const arrays = new Map<string, ArrayOptions & { rows: Row[]; relations: Record<string, ArrayRelation> }>();
  for (const [name, { rows, columns, softDelete }] of Object.entries(tables)) {
    const unique = Object.keys(columns).filter((column) => columns[column]!.unique);
    arrays.set(name, { rows: rows as Row[], unique, relations: {}, ...(softDeletes && softDelete && { softDelete }) });
  }
  for (const [name, { relations }] of Object.entries(tables)) {
    const array = arrays.get(name)!;
    for (const [property, relation] of Object.entries(relations)) {
      const { table, through, holder, on = {} } = relation;
      const inverse = through && Object.entries(tables[table]!.relations).find(([, back]) => back.through)![0];
      array.relations[property] = {
        ...arrays.get(table)!,
        on,
        ...(inverse ? { inverse } : { owning: holder === 'own' }),
      };
      for (const row of array.rows) row[property] = relatedTo(row, relation, tables);
    }
  }

  return (table) => {
    const array = arrays.get(table)!;
    const source = fromArray(array.rows, array);
    if (!tested) return source;
    const lacking = Object.fromEntries(optional.filter((member) => !tested[member]).map((name) => [name, undefined]));
    return defineSource({ ...definitionOf(source)!, supports: tested.supports, ...lacking });
  };
}

function relatedTo(row: Row, { table, through, many, on = {} }: ConformanceRelation, tables: ConformanceTables) {
  const isLinked = (other: Row) =>
    through
      ? tables[through.table]!.rows.some((link) => link[through.own] === row.id && link[through.related] === other.id)
      : Object.entries(on).every(([own, theirs]) => row[own] === other[theirs]);
  const related = tables[table]!.rows.filter(isLinked);
  return many ? related : (related[0] ?? null);
}
