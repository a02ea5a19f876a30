import type { Field, FieldPath, Relation } from './contract';

/** Whether a source stores the field's value. */
export function hasColumn({ computed, derivation }: Field): boolean {
  return computed === undefined && derivation === undefined;
}

/** The fields that identify the related row in a link. */
export function linkFields({ by, target }: Relation): readonly Field[] {
  return by === undefined ? target.id : [target.fields.get(by)!];
}

/** The relation whose links are changed when a field such as `tags.name` is written, if the field is writable. */
export function writtenThrough({ derivation, readOnly }: Field): Relation | undefined {
  if (derivation?.kind !== 'related' || readOnly) return undefined;
  const [relation, further] = derivation.relations;
  if (further || relation!.write !== 'link') return undefined;
  const [key, other] = linkFields(relation!);
  return key === derivation.field && !other ? relation : undefined;
}

/** Follows a field that copies a related row's value to the field that stores the value. */
export function storedPath(path: FieldPath): FieldPath {
  const { derivation } = path.field;
  if (derivation?.kind !== 'related') return path;
  return storedPath({ relations: [...path.relations, ...derivation.relations], field: derivation.field });
}

/** Whether a field is a list of values from a to-many relation. */
export function listsRelated({ derivation }: Field): boolean {
  return derivation?.kind === 'related' && derivation.relations.some(({ many }) => many);
}
