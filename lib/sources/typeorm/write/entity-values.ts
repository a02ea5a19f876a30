import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { setAt } from '../../../query/rows/set-at';
import type { ColumnMetadata as Column } from '../entity-table';

/** A column's value in an entity. TypeORM's own way to read the key of a lazy relation would load that relation. */
export function columnValue(column: Column, entity: ObjectLiteral): unknown {
  if (!isLazyKey(column)) return column.getEntityValue(entity);
  const related = column.relationMetadata!.getEntityValue(entity) as ObjectLiteral | null | undefined;
  return related && column.referencedColumn!.getEntityValue(related);
}

/** @param inside the keys that lead to a place in the column's JSON. */
export function setColumnValue(column: Column, entity: ObjectLiteral, inside: readonly string[], value: unknown): void {
  const relation = column.relationMetadata;
  if (relation && isLazyKey(column)) {
    const related = { ...(relation.getEntityValue(entity) as object | undefined) };
    column.referencedColumn!.setEntityValue(related, value);
    return relation.setEntityValue(entity, related);
  }
  // A loaded relation would win over its column.
  if (relation?.isLazy) relation.setEntityValue(entity, undefined);
  else if (relation && !column.isVirtual) setAt(entity, relation.propertyPath.split('.'), undefined);
  setAt(entity, [...column.propertyPath.split('.'), ...inside], value);
}

/** Whether a column is the key of a lazy relation, and has no property of its own. */
export function isLazyKey({ relationMetadata, isVirtual }: Column): boolean {
  return isVirtual && relationMetadata?.isLazy === true;
}

/** Under single-table inheritance, the child class that an entity is an instance of. Its listeners are its own. */
export function metadataOf(entity: ObjectLiteral, base: EntityMetadata): EntityMetadata {
  return base.childEntityMetadatas.find(({ target }) => target === entity.constructor) ?? base;
}
