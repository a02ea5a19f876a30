import type { Contract, Field, Relation } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import type { Reference } from '../../query/source/schema';
import { unknownReferences } from '../references';
import type { ArrayOptions, ArrayRelation } from './array-options';

/** The DTO's to-one relations whose keys it has fields for. */
export function arrayReferences(contract: Contract, { relations = {} }: ArrayOptions): Reference[] {
  const known = [...contract.relations.values()].flatMap((relation) => {
    const link = relations[relation.from];
    if (!link || relation.many || link.owning === false) return [];
    const isRestricted = relation.target.rowScopes.length > 0 || link.softDelete !== undefined;
    return { relation, fields: fieldsAt(contract, Object.keys(link.on)), certain: true, isRestricted };
  });
  // A relation that clients can include or filter by may be just an object in each row, with no foreign key.
  const unknown = unknownReferences(
    contract,
    ({ from }) => from in relations,
    known,
    ({ include, filter }) => !include && !filter,
  );
  return [...known, ...unknown];
}

/** The options for each relation that a DTO leads to, as far as they are given. */
export function relationOptions(
  contract: Contract,
  { relations }: ArrayOptions,
  found = new Map<Relation, ArrayRelation>(),
): Map<Relation, ArrayRelation> {
  for (const relation of relations ? contract.relations.values() : []) {
    const options = relations![relation.from];
    if (options && !found.has(relation)) relationOptions(relation.target, options, found.set(relation, options));
  }
  return found;
}

export function fieldsAt({ fields }: Contract, properties: readonly string[]): Field[] {
  return [...fields.values()].filter((field) => hasColumn(field) && properties.includes(field.from.join('.')));
}
