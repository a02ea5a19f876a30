import { DeclarationError } from '../../query/errors/errors';
import type { Relation } from '../../query/fields/contract';
import type { RelationMapping, TableMapping } from './table-mapping';

/** How a table reaches a DTO's relation, and the table at its other end. */
export function relatedTable(
  { relations, entity, table }: TableMapping,
  { from, name, many }: Relation,
): { mapping: RelationMapping; table: TableMapping } {
  const where = `${entity ?? (typeof table === 'string' ? table : 'The source')}.${from}`;
  const mapping = relations && Object.hasOwn(relations, from) ? relations[from] : undefined;
  if (!mapping) {
    const fix = entity
      ? "Name the entity's relation in @ApiRelation(…, { from })"
      : "Add it to the mapping's relations";
    throw new DeclarationError(where, 'the source has no such relation', fix);
  }
  if (!many && (mapping.many || mapping.through))
    throw new DeclarationError(
      where,
      `a row can have many, but the DTO's ${name} is to-one`,
      'Write @ApiRelation(() => [Dto])',
    );
  const target = mapping.table;
  return {
    mapping,
    table: typeof target === 'string' ? { table: target } : typeof target === 'function' ? target() : target,
  };
}
