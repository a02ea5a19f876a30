import { and, some, TRUE, type Condition } from '../query/conditions/condition';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field, Relation } from '../query/fields/contract';
import { hasColumn } from '../query/fields/derived-fields';
import type { ListQuery } from '../query/list-query';
import type { Reference } from '../query/source/schema';
import type { Mismatch } from '../query/source/source';

/**
 * The DTO's to-one relations to scoped rows that a source does not know, each with the fields that may refer to one.
 *
 * @param goesByType whether a field is suspect for its type alone, and not only for its name.
 */
export function unknownReferences(
  contract: Contract,
  isKnown: (relation: Relation) => boolean,
  known: readonly Reference[],
  goesByType: (relation: Relation) => boolean,
): Reference[] {
  const plain = (name: string) => name.toLowerCase().replace(/[^a-z\d]|dto$/g, '');
  const candidates = [...contract.fields.values()].filter(
    (field) =>
      hasColumn(field) &&
      !field.nested &&
      contract.id.at(-1) !== field &&
      !known.some(({ fields }) => fields.includes(field)),
  );
  return [...contract.relations.values()]
    .filter((relation) => !relation.many && relation.target.rowScopes.length > 0 && !isKnown(relation))
    .map((relation) => {
      const { name, from, target } = relation;
      const keys = [...target.fields.keys()].map(plain);
      const names = [name, from, target.name].flatMap((head) => keys.map((key) => plain(head) + key));
      const fields = candidates.filter(
        (field) =>
          [field.name, field.from.join('')].some((each) => names.includes(plain(each))) ||
          (goesByType(relation) && target.id.some(({ type }) => type === field.type)),
      );
      return { relation, fields, certain: true, isRestricted: true, unknownTo: 'source' };
    });
}

/** The fields of a reference that the caller may choose a value for. */
export function openFields<T>(query: ListQuery<T>, { fields }: Reference): Field[] {
  const { values } = query.scopeOf(query.state.contract);
  return fields.filter((field) => !values.some(({ path }) => path.field === field && path.relations.length === 0));
}

/** Whether a reference leads to the parent in the request's nested path. */
export function isParent<T>(query: ListQuery<T>, reference: Reference): boolean {
  const inPath = (field: Field) => query.state.parentFields?.includes(field) ?? false;
  const open = openFields(query, reference);
  if (reference.unknownTo === 'source') return open.some(inPath);
  return reference.certain && reference.fields.some(inPath) && open.every(inPath);
}

/** A query's condition, and that the parents in its path are within the caller's reach. */
export function withParents<T>(query: ListQuery<T>, references: readonly Reference[]): Condition {
  const parents = references.filter((reference) => reference.isRestricted && isParent(query, reference));
  return and([query.condition, ...parents.map(({ relation }) => some([relation], TRUE))]);
}

export function uncheckableReference({ name }: Contract, { relation }: Reference): DeclarationError {
  return new DeclarationError(
    `${name}.${relation.name}`,
    `its source has no such relation, so a write cannot check that it refers to a row within the scope of ${relation.target.name}`,
    "Add it to the entity, or to the source's relations option",
  );
}

export function uncheckableReferences(contract: Contract, references: readonly Reference[]): Mismatch[] {
  return references
    .filter(({ unknownTo }) => unknownTo === 'source')
    .map((reference) => ({
      message: uncheckableReference(contract, reference).message,
      certain: reference.fields.length > 0,
    }));
}
