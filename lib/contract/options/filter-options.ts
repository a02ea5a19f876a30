import type { RequestContext } from '../../query/access/request-context';
import type { OperatorName } from '../../query/conditions/operators';
import type { Where } from '../../query/conditions/where';
import type { ValueType } from '../../query/values/value-type';

export interface FilterOptions {
  /** The query parameter. @default the field's name */
  readonly name?: string;
  /** The first is what a bare `?name=` means. @default all that fit the type, except `like` */
  readonly operators?: readonly OperatorName[];
  /** Makes `contains` and the other text operators match case. @default false */
  readonly exactCase?: boolean;
  /** `'ignore'` lets `cafe` find `Café`, with `eq`, `in` and the text operators. @default accents count */
  readonly accents?: 'ignore';
  /** Refuses a list request that does not narrow the rows by it. @default false */
  readonly required?: boolean;
  /** Runs the field's class-validator rules on its values: those without a group, or those of some groups. @default false */
  readonly validate?: boolean | { readonly groups: readonly string[] };
  /** Only code can switch it on, with `query.filter(name)`. @default false */
  readonly hidden?: boolean;
  /** Lets clients ask how many rows have each of its values, with `facets=name`. @default false */
  readonly facet?: boolean;
  readonly description?: string;
}

/** A filter on the class. It has one of `fields`, `where` and `apply`. */
export interface ClassFilterOptions<T = never> extends FilterOptions {
  readonly name: string;
  /** The fields, or paths through relations, that the value is compared with. */
  readonly fields?: readonly string[];
  /** Whether one of the `fields` must match, or all. @default 'any' */
  readonly match?: 'any' | 'all';
  /** A condition made from the value. A fixed condition is switched on by `true`, and negated by `false`. */
  readonly where?: ConditionOf<T> | ((value: never, context: RequestContext) => ConditionOf<T>);
  /** Changes whatever the handler passes to `query.applyTo`, such as a query builder or a search request. */
  readonly apply?: (target: never, value: never) => void;
  /** The type of a callback's value; in brackets, a list. @default 'string' */
  readonly type?: ValueType | readonly [ValueType];
  /** The members, when a callback's value is an enum. */
  readonly enum?: object;
}

/** Checked against the DTO when it is named, as in `@ApiFilter<AnimalDto>(…)`. */
export type ConditionOf<T> = [T] extends [never] ? Where<unknown> | Readonly<Record<string, unknown>> : Where<T>;
