import { DeclarationError } from '../query/errors/errors';
import type { Contract, Relation } from '../query/fields/contract';
import { hasColumn } from '../query/fields/derived-fields';
import type { Reference } from '../query/source/schema';
import type { Mismatch } from '../query/source/source';

/**
 * The DTO's to-one relations to scoped rows that the source does not know, each with the fields that may be its foreign
 * key.
 *
 * @param goesByType whether a matching type is enough to suspect a field, even if its name does not match.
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
