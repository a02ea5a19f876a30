import { DeclarationError } from '../errors/errors';
import type { Contract, Field, Relation } from '../fields/contract';

/**
 * How a source joins the rows of a relation. If the DTO has no field for a key column, a hidden field stands for it.
 */
export interface Join {
  /** Which side holds the key: the DTO's own row, the related row, or a table between the two. */
  readonly holder: 'own' | 'related' | 'junction';
  /** The key fields of the DTO's own row. Unless there is a junction table, they pair up with `related`. */
  readonly own: readonly Field[];
  /** The key fields of the related row. */
  readonly related: readonly Field[];
  /** The holder's key fields that are known to be NOT NULL. */
  readonly required: readonly Field[];
}

/** A to-one relation, and the DTO's fields that point at its row. */
export interface Reference {
  readonly relation: Relation;
  readonly fields: readonly Field[];
  /** False if the related row may hold the foreign key instead. Then a missing related row is not an error. */
  readonly certain: boolean;
  /** Whether a row scope or a soft delete may hide the related row. */
  readonly isRestricted: boolean;
  /** `source` if the source lacks the relation, so that `fields` is a guess. `dto` if only the source has it. */
  readonly unknownTo?: 'source' | 'dto';
}

/** What a source knows of one table without asking its database. */
export interface Schema {
  /** Whether a delete only marks a row as deleted. */
  readonly softDeletes: boolean;
  /** The to-one relations that a DTO's fields point at. */
  references(contract: Contract): readonly Reference[];
  /** How a relation is joined. Throws a `DeclarationError` for a relation that the source lacks. */
  join(contract: Contract, relation: Relation): Join;
  /** The schema of a relation's table. */
  related(relation: Relation): Schema;
  /** Whether the source generates the values of an id field, or `undefined` if that is unknown. */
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

/**
 * Whether an id field is generated. An explicit `readOnly` decides, and then the source. If neither tells, a single id
 * field that is an integer or a UUID is assumed to be generated.
 */
export function generatesId(schema: Pick<Schema, 'generates'> | undefined, field: Field, isAlone: boolean): boolean {
  return (
    field.statedReadOnly ?? schema?.generates(field) ?? (isAlone && ['integer', 'bigint', 'uuid'].includes(field.type))
  );
}
