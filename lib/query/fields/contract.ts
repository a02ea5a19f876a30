import type { AccessRule } from '../access/identity';
import type { RequestContext } from '../access/request-context';
import type { Sql } from '../conditions/sql';
import type { Issue } from '../errors/errors';
import type { PaginateOptions } from '../paging/paginate-options';
import type { Operand } from '../values/operand';
import type { ValueShape } from '../values/value-type';

export type Class<T = unknown> = abstract new (...parameters: never[]) => T;

export const modes = ['create', 'update', 'view', 'list', 'delete'] as const;
export type Mode = (typeof modes)[number];

export type Direction = 'asc' | 'desc';

/** Turns a stored value into the one that is sent. `row` is the object that holds it. */
export type OutputTransform = (value: unknown, row: object) => unknown;

/** The frozen result of reading a DTO's decorators. */
export interface Contract {
  readonly dto: Class;
  readonly name: string;
  readonly fields: ReadonlyMap<string, Field>;
  readonly relations: ReadonlyMap<string, Relation>;
  /** The fields that identify a row. */
  readonly id: readonly Field[];
  readonly filters: ReadonlyMap<string, Filter>;
  readonly sorts: ReadonlyMap<string, SortRule>;
  readonly searchable: readonly Field[];
  /** @internal Those of `searchable` in which accents do not count. */
  readonly searchedWithoutAccents: readonly Field[];
  /** @internal */
  readonly rowScopes: readonly ((context: RequestContext) => unknown)[];
  /** @internal The row scopes that limit only some writes. */
  readonly writeScopes: readonly WriteScope[];
  readonly ownership: Ownership | undefined;
  /** @internal */
  readonly pagination: PaginateOptions;
}

export const writeKinds = ['create', 'update', 'delete'] as const;
export type WriteKind = (typeof writeKinds)[number];

/** @internal */
export interface WriteScope {
  readonly scope: (context: RequestContext) => unknown;
  readonly on: readonly WriteKind[];
}

/** Where the value of a field comes from, if it has no column and may differ between callers. */
export type Derivation =
  | {
      readonly kind: 'count' | 'exists';
      readonly relation: Relation;
      readonly where: ((context: RequestContext) => unknown) | undefined;
    }
  | ({ readonly kind: 'related' } & FieldPath)
  | { readonly kind: 'computed'; readonly sql: (context: RequestContext) => Sql }
  | { readonly kind: 'virtual' };

/** A nested DTO has the type `json`, and a contract in `nested`. */
export interface Field extends ValueShape {
  readonly name: string;
  /** Where a source's row holds the value: one name, or more for a field inside another. */
  readonly from: readonly string[];
  /** The field that this one lies inside. */
  readonly parent: Field | undefined;
  readonly array: boolean;
  readonly nested: Contract | undefined;
  /** A nested DTO's fields, or a JSON field's declared paths. */
  readonly children: ReadonlyMap<string, Field>;
  /** @internal The DTOs that a discriminator chooses among. */
  readonly subtypes: () => readonly Contract[];
  readonly nullable: boolean;
  readonly optional: boolean;
  readonly hidden: boolean;
  readonly readOnly: boolean;
  /** @internal The option as it was given: `false` says that clients choose an id. */
  readonly statedReadOnly?: boolean | undefined;
  readonly writeOnly: boolean;
  readonly modes: readonly Mode[];
  /** The SQL that gives its value in place of a column, if that is the same for every caller. */
  readonly computed: Sql | undefined;
  readonly derivation: Derivation | undefined;
  /** @internal Who may read it, if not everyone. */
  readonly readRule: AccessRule | undefined;
  /** @internal Who may change it, if not everyone. */
  readonly writeRule: AccessRule | undefined;
  /** @internal class-transformer's `@Transform` with `toPlainOnly`. */
  readonly outputTransform: OutputTransform | undefined;
  /** @internal */
  readonly escapeHtml: boolean;
  /** @internal Whether the property is declared as a `Date`, and so holds one rather than a string. */
  readonly holdsDate: boolean;
  /** @internal False when nothing tells the type. Then `type` is `json`. */
  readonly typed: boolean;
  /** @internal False when the property has only class-validator's decorators. */
  readonly declared: boolean;
  readonly description: string | undefined;
  /** @internal class-validator's rules, such as `{ name: 'maxLength', values: [80] }`. */
  readonly constraints: readonly Constraint[];
  /** @internal The options of the property's `@ApiProperty`. */
  readonly swagger: Readonly<Record<string, unknown>> | undefined;
}

export interface Constraint {
  readonly name: string;
  readonly values: readonly unknown[];
  /** Whether it applies to each item of an array. */
  readonly each: boolean;
}

export interface Relation {
  readonly name: string;
  readonly from: string;
  readonly target: Contract;
  readonly many: boolean;
  readonly include: boolean | 'always';
  readonly filter: boolean;
  readonly search: boolean;
  /** The most children included for each parent. */
  readonly limit: number | undefined;
  /** @internal Whether clients may filter, sort and limit the included children. */
  readonly refine?: boolean;
  readonly authorize: AccessRule | undefined;
  /** @internal How a body writes it, if at all. */
  readonly write: 'link' | 'nested' | undefined;
  /** @internal The related field that a link names its row by, in place of the id. */
  readonly by: string | undefined;
  /** @internal Whether a link makes a row that is missing. */
  readonly create: boolean;
  /** @internal Whether the row of a to-one relation can be missing. */
  readonly nullable: boolean;
  /** @internal As a field's. */
  readonly outputTransform: OutputTransform | undefined;
  readonly description: string | undefined;
}

/** A field, and the relations that lead to it. */
export interface FieldPath {
  readonly relations: readonly Relation[];
  readonly field: Field;
}

/** A name that clients filter by. */
export interface Filter {
  readonly name: string;
  readonly shape: ValueShape & { readonly array: boolean };
  /** When absent, every operator that fits the shape. */
  readonly operators: readonly string[] | undefined;
  /** Empty for a filter with a callback. */
  readonly targets: readonly FieldPath[];
  readonly match: 'any' | 'all';
  readonly exactCase: boolean;
  /** Only code can use it. */
  readonly hidden: boolean;
  /** @internal Whether `facets=` can count its values. Then it has one target. */
  readonly facet?: boolean;
  /** @internal */
  readonly ignoresAccents?: boolean;
  /** @internal Whether a list request must narrow the rows by it. */
  readonly required?: boolean;
  /** @internal */
  readonly rules?: FilterRules | undefined;
  /** @internal */
  readonly where: ((value: never, context: RequestContext) => unknown) | undefined;
  /** @internal */
  readonly apply: ((target: never, value: never) => void) | undefined;
  readonly description: string | undefined;
}

/** The class-validator rules that a filter's values must pass. */
export interface FilterRules {
  readonly constraints: readonly Constraint[];
  /** @param name what the messages call the filter. */
  check(operand: Operand, name: string, property: string): Issue[];
}

export interface SortKey extends FieldPath {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A name that clients sort by, and its keys each way. */
export interface SortRule {
  readonly name: string;
  readonly asc: readonly SortKey[];
  readonly desc: readonly SortKey[];
  readonly default: Direction | undefined;
  /** @internal For a client that names none. */
  readonly direction?: Direction | undefined;
}

export interface Ownership {
  readonly path: FieldPath;
  /** @internal */
  readonly owner: (context: RequestContext) => unknown;
  readonly names: Readonly<Record<'mine' | 'others' | 'all', string>>;
}
