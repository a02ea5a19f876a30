import type { AccessRule } from '../../query/access/identity';
import type { RequestContext } from '../../query/access/request-context';
import { Sql } from '../../query/conditions/sql';
import type { Class, Mode } from '../../query/fields/contract';
import type { ValueType } from '../../query/values/value-type';
import type { ConditionOf } from './filter-options';

/**
 * A value type or a nested DTO, in brackets for an array: `'date'`, `['string']`, `() => AddressDto`,
 * `() => [ItemDto]`.
 */
export type FieldType = ValueType | readonly [ValueType] | (() => Class | readonly [Class]);

/** Who may use a field: `true` for anyone signed in, or a rule as in `@Authorize`. */
export type FieldRule = boolean | AccessRule;

/** The options of `@ApiField`. */
export interface FieldOptions {
  /**
   * Marks the field as the id, or as part of a composite id.
   * @default true for a field named `id`, if no other has it
   */
  readonly id?: boolean;
  /** The field's type. @default from class-validator, `@ApiProperty` or the property's own type */
  readonly type?: FieldType;
  /** The members of an enum, as a TypeScript enum or a list. */
  readonly enum?: object;
  /** Whether the value can be `null`. @default false, unless the property has `@IsOptional()` */
  readonly nullable?: boolean;
  /** Whether a request may leave it out. @default false, unless the property has `@IsOptional()` */
  readonly optional?: boolean;
  /**
   * The field's name in the source. Use dots for a path into an embedded object, a JSON column or a relation.
   * @default the property's name
   */
  readonly from?: string;
  /** A decimal's digits after the point. @default the column's */
  readonly scale?: number;
  /** The field is sent in responses, but a request cannot set it. @default false */
  readonly readOnly?: boolean;
  /** A request can set the field, but it is never sent, as for a password. @default false */
  readonly writeOnly?: boolean;
  /** Clients can neither see nor set the field. Your own conditions and row scopes can use it. @default false */
  readonly hidden?: boolean;
  /** The kinds of request and response in which the field appears. @default all of them */
  readonly modes?: readonly Mode[];
  /**
   * Paths inside a `json` field, with their types, such as `{ 'size.height': 'number' }`. `@ApiFilter` and `@Sortable`
   * on the field then apply to these paths.
   */
  readonly paths?: Readonly<Record<string, ValueType | readonly [ValueType]>>;
  /** An SQL expression in place of a column, or a function that builds one for each caller. The field is read-only. */
  readonly computed?: Sql | ((context: RequestContext) => Sql);
  /** The name of a relation. The field's value is the number of related rows. */
  readonly count?: string;
  /** The name of a relation. The field's value is whether a related row exists. */
  readonly exists?: string;
  /**
   * A condition on the related rows of `count` or `exists`. If it uses a missing value, such as a guest's id, no row
   * matches.
   */
  readonly where?: ConditionOf<never> | ((context: RequestContext) => ConditionOf<never>);
  /** The field has no column. Your override sets its value or, if the field is write-only, reads it. @default false */
  readonly virtual?: boolean;
  /**
   * Who may read and change the field: `true` for anyone signed in, a rule as in `@Authorize`, or `{ read, write }` for
   * separate rules.
   * @default anyone
   */
  readonly authorize?: FieldRule | { readonly read?: FieldRule; readonly write?: FieldRule };
  /** Escapes HTML in the field's strings, after validation. @default false */
  readonly escapeHtml?: boolean;
  /** The description in the OpenAPI document. */
  readonly description?: string;
}
