import type { Field, FieldPath, Relation } from './contract';

/** Whether a source stores the field's value. */
export function hasColumn({ computed, derivation }: Field): boolean {
  return computed === undefined && derivation === undefined;
}

/** The fields by which a link names its related row. */
export function linkFields({ by, target }: Relation): readonly Field[] {
  return by === undefined ? target.id : [target.fields.get(by)!];
}

/** The relation whose links a field such as `tags.name` stands for, and so writes. */
export function writtenThrough({ derivation, readOnly }: Field): Relation | undefined {
  if (derivation?.kind !== 'related' || readOnly) return undefined;
  const [relation, further] = derivation.relations;
  if (further || relation!.write !== 'link') return undefined;
  const [key, other] = linkFields(relation!);
  return key === derivation.field && !other ? relation : undefined;
}

/** The path of the field that a path's value is taken from, if it is a related row's. */
export function storedPath(path: FieldPath): FieldPath {
  const { derivation } = path.field;
  if (derivation?.kind !== 'related') return path;
  return storedPath({ relations: [...path.relations, ...derivation.relations], field: derivation.field });
}

/** Whether it is a list of values from a to-many relation. */
export function listsRelated({ derivation }: Field): boolean {
  return derivation?.kind === 'related' && derivation.relations.some(({ many }) => many);
}
