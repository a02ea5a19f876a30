import type { AccessRule } from '../access/identity';
import type { RequestContext } from '../access/request-context';
import type { Sql } from '../conditions/sql';
import type { Issue } from '../errors/errors';
import type { PaginateOptions } from '../paging/paginate-options';
import type { Operand } from '../values/operand';
import type { ValueShape } from '../values/value-type';

/** A class whose instances are of type `T`. */
export type Class<T = unknown> = abstract new (...parameters: never[]) => T;

export const modes = ['create', 'update', 'view', 'list', 'delete'] as const;
/** The kind of request or response in which a field appears. */
export type Mode = (typeof modes)[number];

/** The direction of a sort. */
export type Direction = 'asc' | 'desc';

/** Turns a stored value into the one that is sent. `row` is the object that holds it. */
export type OutputTransform = (value: unknown, row: object) => unknown;

/** The description of a DTO that its decorators give: fields, relations, filters and sorts. It is frozen. */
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
  /** What `@OwnedBy` declares. */
  readonly ownership: Ownership | undefined;
  /** @internal */
  readonly pagination: PaginateOptions;
}

export const writeKinds = ['create', 'update', 'delete'] as const;
/** A kind of write that a `@RowScope` can be limited to. */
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

/** A field of a DTO. A field that holds a nested DTO has the type `json`, and that DTO's contract in `nested`. */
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

/** A relation of a DTO, as `@ApiRelation` declares it. */
export interface Relation {
  readonly name: string;
  /** The relation's name in the source. */
  readonly from: string;
  /** The related DTO. */
  readonly target: Contract;
  /** Whether it is a to-many relation. */
  readonly many: boolean;
  readonly include: boolean | 'always';
  readonly filter: boolean;
  readonly search: boolean;
  /** The most children included for each parent. */
  readonly limit: number | undefined;
  /** @internal Whether clients may filter, sort and limit the included children. */
  readonly refine?: boolean;
  readonly authorize: AccessRule | undefined;
  /** @internal How a request body may write the relation, if at all. */
  readonly write: 'link' | 'nested' | undefined;
  /** @internal The field that identifies the related row in a link, in place of the id. */
  readonly by: string | undefined;
  /** @internal Whether a link creates the related row if it does not exist. */
  readonly create: boolean;
  /** @internal Whether the row of a to-one relation can be missing. */
  readonly nullable: boolean;
  /** @internal class-transformer's `@Transform` with `toPlainOnly`. */
  readonly outputTransform: OutputTransform | undefined;
  readonly description: string | undefined;
}

/** A field, and the relations that lead to it. */
export interface FieldPath {
  readonly relations: readonly Relation[];
  readonly field: Field;
}

/** A filter that a DTO declares. */
export interface Filter {
  readonly name: string;
  readonly shape: ValueShape & { readonly array: boolean };
  /** The allowed operators. If absent, the default operators for the filter's type are allowed. */
  readonly operators: readonly string[] | undefined;
  /** The fields that the filter tests. Empty for a filter with a callback. */
  readonly targets: readonly FieldPath[];
  readonly match: 'any' | 'all';
  readonly exactCase: boolean;
  /** Whether only code can use the filter. */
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

/** One field to sort by, with its direction and the position of NULLs. */
export interface SortKey extends FieldPath {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A name that clients can sort by, with its sort keys for each direction. */
export interface SortRule {
  readonly name: string;
  readonly asc: readonly SortKey[];
  readonly desc: readonly SortKey[];
  readonly default: Direction | undefined;
  /** @internal The direction that applies when a client gives none. */
  readonly direction?: Direction | undefined;
}

/** What `@OwnedBy` declares: the field that holds a row's owner, and the values of `?scope=`. */
export interface Ownership {
  readonly path: FieldPath;
  /** @internal */
  readonly owner: (context: RequestContext) => unknown;
  readonly names: Readonly<Record<'mine' | 'others' | 'all', string>>;
}
