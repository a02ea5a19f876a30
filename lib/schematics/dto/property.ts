import type { ValueType } from '../../query/values/value-type';
import { kebabCase } from '../names';
import type { Imports } from '../workspace/app';

/** What a DTO is made from, whichever ORM declares it. */
export type Property = Field | Relation | LeftOut;

export interface Field {
  readonly kind: 'field';
  /** More than one name leads into an embedded class. */
  readonly path: readonly string[];
  /** Nothing if no field type is sure to fit. */
  readonly type: FieldType | undefined;
  readonly id: boolean;
  readonly nullable: boolean;
  readonly hasDefault: boolean;
  readonly readOnly: boolean;
  readonly createOnly?: boolean;
  readonly scale?: string | undefined;
  readonly length?: string | undefined;
  /** Whether clients may filter and sort by it, where its type allows that. */
  readonly comparable: boolean;
  /** Whether `search` looks at it, if it is a string. */
  readonly searchable: boolean;
}

export interface FieldType {
  readonly type: ValueType;
  readonly array: boolean;
  /** The TypeScript type of one value. */
  readonly written: string;
  /** The expression for the `enum` option. */
  readonly members?: string;
  /** The literal of one member. */
  readonly firstMember?: string | undefined;
  readonly imports?: Imports;
}

export interface Relation {
  readonly kind: 'relation';
  readonly path: readonly string[];
  /** The related DTO's name, without `Dto`. */
  readonly stem: string;
  readonly cardinality: 'to-one' | 'one-to-many' | 'many-to-many';
}

export interface LeftOut {
  readonly kind: 'left-out';
  readonly path: readonly string[];
  readonly reason: string;
}

const SECRET = /(^|-)(password|passwd|secret|token|hash|salt|api-key|private-key)s?(-|$)/;

const written: Partial<Record<ValueType, string>> = {
  integer: 'number',
  number: 'number',
  boolean: 'boolean',
  datetime: 'Date',
  byte: 'Buffer',
  json: 'unknown',
};

export function typeOf(type: ValueType, array: boolean): FieldType {
  return { type, array, written: written[type] ?? 'string' };
}

/** An enum whose members are spelt out. Each is the source text of a literal. */
export function enumOfLiterals(literals: readonly string[]): Pick<FieldType, 'members' | 'firstMember' | 'written'> {
  return { members: `[${literals.join(', ')}]`, firstMember: literals[0], written: literals.join(' | ') };
}

export function looksSecret(path: readonly string[]): boolean {
  return SECRET.test(kebabCase(path.join('-')));
}
