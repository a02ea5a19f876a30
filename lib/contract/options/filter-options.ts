import type { RequestContext } from '../../query/access/request-context';
import type { OperatorName } from '../../query/conditions/operators';
import type { Where } from '../../query/conditions/where';
import type { ValueType } from '../../query/values/value-type';

/** The options of `@ApiFilter` on a property. */
export interface FilterOptions {
  /** The query parameter. @default the field's name */
  readonly name?: string;
  /**
   * The operators that clients may use. The first applies to a plain `?name=value`.
   * @default all that fit the type, except `like`
   */
  readonly operators?: readonly OperatorName[];
  /** Makes `contains` and the other text operators match case. @default false */
  readonly exactCase?: boolean;
  /** `'ignore'` lets `cafe` find `Café`, with `eq`, `in` and the text operators. @default accents count */
  readonly accents?: 'ignore';
  /** Refuses a list request that does not use this filter. @default false */
  readonly required?: boolean;
  /**
   * Runs the field's class-validator rules on the filter's values: the rules without a group, or those of `groups`.
   * @default false
   */
  readonly validate?: boolean | { readonly groups: readonly string[] };
  /** Hides the filter from clients. Code can still apply it with `query.filter(name)`. @default false */
  readonly hidden?: boolean;
  /** Lets clients ask how many rows have each of its values, with `facets=name`. @default false */
  readonly facet?: boolean;
  /** The description in the OpenAPI document. */
  readonly description?: string;
}

/** The options of `@ApiFilter` on a class. Give exactly one of `fields`, `where` and `apply`. */
export interface ClassFilterOptions<T = never> extends FilterOptions {
  /** The query parameter. */
  readonly name: string;
  /** The fields, or paths through relations, that the value is compared with. */
  readonly fields?: readonly string[];
  /** Whether one of the `fields` must match, or all. @default 'any' */
  readonly match?: 'any' | 'all';
  /**
   * A callback that builds a condition from the value, or a fixed condition. A fixed condition is applied by
   * `?name=true`, and negated by `?name=false`.
   */
  readonly where?: ConditionOf<T> | ((value: never, context: RequestContext) => ConditionOf<T>);
  /** Changes whatever the handler passes to `query.applyTo`, such as a query builder or a search request. */
  readonly apply?: (target: never, value: never) => void;
  /** The type of the value that `where` or `apply` gets. Put it in brackets for a list. @default 'string' */
  readonly type?: ValueType | readonly [ValueType];
  /** The members, when a callback's value is an enum. */
  readonly enum?: object;
}

/** A `where` condition. It is type-checked if you name the DTO, as in `@ApiFilter<AnimalDto>(…)`. */
export type ConditionOf<T> = [T] extends [never] ? Where<unknown> | Readonly<Record<string, unknown>> : Where<T>;
