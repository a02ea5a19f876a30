import { DeclarationError } from '../../query/errors/errors';
import type { Schema } from '../../query/source/schema';
import { unknownReferences } from '../references';

/** The schema of a definition that gives none. A write that might refer to a scoped row is then refused. */
export const flatSchema: Schema = {
  softDeletes: false,
  references: (contract) =>
    unknownReferences(
      contract,
      () => false,
      [],
      ({ include, filter }) => !include && !filter,
    ),
  join: (contract, relation) => refuse(`${contract.name}.${relation.name}`),
  related: (relation) => refuse(relation.name),
  generates: () => undefined,
};

function refuse(where: string): never {
  throw new DeclarationError(
    where,
    'its source does not know how this relation is joined',
    'Give its definition a schema from defineSchema',
  );
}
