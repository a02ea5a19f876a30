import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Field, Relation } from '../../../query/fields/contract';
import { valueAt } from '../../../query/rows/row';
import type { Join, Schema } from '../../../query/source/schema';
import { keyField, typeLike } from '../../key-field';
import type { ArrayOptions, ArrayRelation } from '../array-options';
import { arrayReferences, fieldsAt } from '../array-references';

export function arraySchema(rows: readonly object[], options: ArrayOptions): Schema {
  return {
    softDeletes: options.softDelete !== undefined,
    references: (contract) => arrayReferences(contract, options),
    join: (contract, relation) => arrayJoin(rows, contract, relation, linkOf(options, relation)),
    related: (relation) => arraySchema(linkOf(options, relation).rows, linkOf(options, relation)),
    generates: () => undefined,
  };
}

export function linkOf({ relations = {} }: ArrayOptions, { from, name }: Relation): ArrayRelation {
  if (Object.hasOwn(relations, from)) return relations[from]!;
  throw new DeclarationError(
    name,
    'fromArray does not know the array behind this relation',
    'Add it to the relations option',
  );
}

function arrayJoin(rows: readonly object[], contract: Contract, relation: Relation, link: ArrayRelation): Join {
  const pairs = Object.entries(link.on);
  if (pairs.length === 0) return { holder: 'junction', own: [], related: [], required: [] };
  const fields = pairs.map(([own, theirs]): [Field, Field] => {
    const [[near], [far]] = [fieldsAt(contract, [own]), fieldsAt(relation.target, [theirs])];
    const holdsNumbers = (all: readonly object[], property: string) =>
      all.some((row) => typeof valueAt(row, property.split('.')) === 'number');
    const type =
      typeLike(near ?? far) ?? (holdsNumbers(rows, own) || holdsNumbers(link.rows, theirs) ? 'number' : 'string');
    return [near ?? keyField(own, type), far ?? keyField(theirs, type)];
  });
  const [own, related] = [fields.map(([near]) => near), fields.map(([, far]) => far)];
  const owning = !relation.many && (link.owning ?? !contract.id.every((field) => own.includes(field)));
  return { holder: owning ? 'own' : 'related', own, related, required: [] };
}
