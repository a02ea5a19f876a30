import { Sql } from '../../query/conditions/sql';
import type { Class, Mode } from '../../query/fields/contract';
import type { ValueType } from '../../query/values/value-type';

/** A value type or a nested DTO, in brackets for an array: `'date'`, `['string']`, `() => AddressDto`, `() => [ItemDto]`. */
export type FieldType = ValueType | readonly [ValueType] | (() => Class | readonly [Class]);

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
  /** The name in the source. Dots lead into an embedded object or a JSON column. @default the property's name */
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
  /** An expression in place of a column. The field is read-only. */
  readonly computed?: Sql;
  /** Escapes HTML in the field's strings, after validation. @default false */
  readonly escapeHtml?: boolean;
  readonly description?: string;
}
