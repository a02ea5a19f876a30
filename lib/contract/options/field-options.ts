import type { AccessRule } from '../../query/access/identity';
import type { RequestContext } from '../../query/access/request-context';
import { Sql } from '../../query/conditions/sql';
import type { Class, Mode } from '../../query/fields/contract';
import type { ValueType } from '../../query/values/value-type';
import type { ConditionOf } from './filter-options';

/** A value type or a nested DTO, in brackets for an array: `'date'`, `['string']`, `() => AddressDto`, `() => [ItemDto]`. */
export type FieldType = ValueType | readonly [ValueType] | (() => Class | readonly [Class]);

export type FieldRule = boolean | AccessRule;

export interface FieldOptions {
  /** Identifies a row, alone or with other such fields. @default true for a field named `id`, if no other has it */
  readonly id?: boolean;
  /** @default from class-validator, `@ApiProperty` or the property's own type */
  readonly type?: FieldType;
  /** The members of an enum, as a TypeScript enum or a list. */
  readonly enum?: object;
  /** @default false, unless the property has `@IsOptional()` */
  readonly nullable?: boolean;
  /** Whether a request may leave it out. @default false, unless the property has `@IsOptional()` */
  readonly optional?: boolean;
  /** The name in the source. Dots lead into an embedded object, a JSON column or a relation. @default the property's name */
  readonly from?: string;
  /** A decimal's digits after the point. @default the column's */
  readonly scale?: number;
  /** Sent out, never taken in. @default false */
  readonly readOnly?: boolean;
  /** Taken in, never sent out. @default false */
  readonly writeOnly?: boolean;
  /** For the server's own conditions. To clients it does not exist. @default false */
  readonly hidden?: boolean;
  /** Where the field takes part. @default all of them */
  readonly modes?: readonly Mode[];
  /** The typed paths into a `json` field that `@ApiFilter` and `@Sortable` open, such as `{ 'size.height': 'number' }`. */
  readonly paths?: Readonly<Record<string, ValueType | readonly [ValueType]>>;
  /** An expression in place of a column, or a function that makes one for each caller. The field is read-only. */
  readonly computed?: Sql | ((context: RequestContext) => Sql);
  /** A relation, whose rows the field counts. */
  readonly count?: string;
  /** A relation. The field tells whether it has a row. */
  readonly exists?: string;
  /** The rows that `count` or `exists` goes by. If one of its values is missing, as for a guest, there are none. */
  readonly where?: ConditionOf<never> | ((context: RequestContext) => ConditionOf<never>);
  /** The field has no column. An override sets it or, if it is write-only, reads it. @default false */
  readonly virtual?: boolean;
  /** Who may read and change it: `true` for anyone signed in, a rule as in `@Authorize`, or one for each use. @default anyone */
  readonly authorize?: FieldRule | { readonly read?: FieldRule; readonly write?: FieldRule };
  /** Escapes HTML in the field's strings, after validation. @default false */
  readonly escapeHtml?: boolean;
  readonly description?: string;
}
