import { DeclarationError } from '../errors/errors';
import type { Contract, Field, Relation } from '../fields/contract';

/** How a source joins the rows of a relation. A key that a DTO has no field for gets a hidden one. */
export interface Join {
  /** Which side holds the key: the DTO's own row, the related row, or a table between the two. */
  readonly holder: 'own' | 'related' | 'junction';
  /** Unless there is a junction, these pair up. */
  readonly own: readonly Field[];
  readonly related: readonly Field[];
  /** Those of the holder's fields that are known to take no NULL. */
  readonly required: readonly Field[];
}

/** A to-one relation, and the DTO's fields that point at its row. */
export interface Reference {
  readonly relation: Relation;
  readonly fields: readonly Field[];
  /** False where it may be the other row that points here, so that having none is no fault. */
  readonly certain: boolean;
  /** Whether a row scope or a soft delete may hide the related row. */
  readonly isRestricted: boolean;
  /** `source` if the source lacks the relation, so that `fields` is a guess. `dto` if only the source has it. */
  readonly unknownTo?: 'source' | 'dto';
}

/** What a source knows of one table without asking its database. */
export interface Schema {
  readonly softDeletes: boolean;
  references(contract: Contract): readonly Reference[];
  /** It throws a `DeclarationError` for a relation that the source lacks. */
  join(contract: Contract, relation: Relation): Join;
  related(relation: Relation): Schema;
  /** Whether the source makes up the values of an id field, if it knows. */
  generates(field: Field): boolean | undefined;
}

export function joinIfKnown(schema: Schema | undefined, contract: Contract, relation: Relation): Join | undefined {
  try {
    return schema?.join(contract, relation);
  } catch (error) {
    if (error instanceof DeclarationError) return undefined;
    throw error;
  }
}

/** A stated `readOnly` decides. Where a source does not know, a lone id that is a number or a UUID is taken to be generated. */
export function generatesId(schema: Pick<Schema, 'generates'> | undefined, field: Field, isAlone: boolean): boolean {
  return (
    field.statedReadOnly ?? schema?.generates(field) ?? (isAlone && ['integer', 'bigint', 'uuid'].includes(field.type))
  );
}
