import { mayRead, type Reader } from '../access/field-rules';
import type { PropertyName } from '../conditions/where';
import { DeclarationError } from '../errors/errors';
import type { Contract, FieldPath } from '../fields/contract';
import { findField } from '../fields/field-path';
import { Decimal } from '../values/decimal';
import { isNumeric } from '../values/value-type';
import { outputValue } from './project';
import type { Row } from './row';

/** A field of the DTO, or a dotted path through its to-one relations. */
export type PathName<T> = PropertyName<T> | `${PropertyName<T>}.${string}`;

/** The aggregates to compute over all rows that match a query. The result always has `count` as well. */
export interface Aggregation<T = Row> {
  /** The numeric fields to add up. */
  readonly sum?: readonly PathName<T>[];
  /** The numeric fields to average. */
  readonly avg?: readonly PathName<T>[];
  /** The fields to find the smallest value of. */
  readonly min?: readonly PathName<T>[];
  /** The fields to find the largest value of. */
  readonly max?: readonly PathName<T>[];
  /** The fields to group by. The result is then an array with an item for each group. */
  readonly groupBy?: readonly PathName<T>[];
}

type Values<T, Names, Missing> = Names extends readonly (infer Name extends string)[]
  ? { [Key in Name]: (Key extends keyof T ? Exclude<T[Key], undefined> : unknown) | Missing }
  : undefined;

/** The aggregates of all rows, or of one group. A sum, average, minimum or maximum of no values is `null`. */
export type Aggregate<T, Asked extends Aggregation<T>> = { count: number } & {
  [Part in keyof Asked as Part extends 'groupBy' ? 'group' : Part]: Values<
    T,
    Asked[Part],
    Part extends 'groupBy' ? never : null
  >;
};

/** The result of an aggregation: one object, or with `groupBy` an array that is sorted by group. */
export type Aggregates<T, Asked extends Aggregation<T>> = Asked extends { groupBy: unknown }
  ? Aggregate<T, Asked>[]
  : Aggregate<T, Asked>;

/** One aggregate function on one field. */
export interface Measure {
  readonly kind: 'sum' | 'avg' | 'min' | 'max';
  readonly name: string;
  readonly path: FieldPath;
}

/** A validated aggregation, for a source to run. */
export interface AggregationPlan {
  readonly measures: readonly Measure[];
  readonly groups: readonly { readonly name: string; readonly path: FieldPath }[] | undefined;
}

export function planAggregation(contract: Contract, asked: Aggregation): AggregationPlan {
  const resolve = (name: string, kind: string) => {
    const path = findField(contract, name);
    const fail = (problem: string, fix: string) =>
      new DeclarationError(`${contract.name}.${name}`, `${kind} ${problem}`, fix);
    if (!path) throw fail('names no such field', 'Declare it with @ApiField');
    if (path.relations.some(({ many }) => many))
      throw fail('goes through a to-many relation', 'Aggregate the related DTO instead');
    const { type, array } = path.field;
    const unfit = kind === 'groupBy' ? ['json', 'byte', 'binary'] : ['json', 'byte', 'binary', 'boolean', 'uuid'];
    if (array || unfit.includes(type) || ((kind === 'sum' || kind === 'avg') && !isNumeric(type))) {
      throw fail(`does not fit ${array ? 'an array' : `the type ${type}`}`, 'Choose another field');
    }
    return { name, path };
  };
  return {
    measures: (['sum', 'avg', 'min', 'max'] as const).flatMap((kind) =>
      (asked[kind] ?? []).map((name) => ({ kind, ...resolve(name, kind) })),
    ),
    groups: asked.groupBy?.map((name) => resolve(name, 'groupBy')),
  };
}

/** Removes the measures of fields that the caller may not read. Returns `undefined` if such a field is in `groupBy`. */
export function readableAggregation(
  { measures, groups }: AggregationPlan,
  reader: Reader,
): AggregationPlan | undefined {
  const isReadable = ({ path }: { path: FieldPath }) => mayRead(path.field, reader);
  return (groups?.every(isReadable) ?? true) ? { measures: measures.filter(isReadable), groups } : undefined;
}

/**
 * One group of an aggregation, as a source returns it. For `avg` the source gives the sum and the count, so that the
 * average is rounded in the same way for every source.
 */
export interface AggregateGroup {
  /** The number of rows in the group. */
  readonly count: number;
  /** The value of each of the plan's `groups`. */
  readonly group: readonly unknown[];
  /** The result of each of the plan's `measures`, with the number of values that are not NULL. */
  readonly measures: readonly { readonly value: unknown; readonly count: number }[];
}

const MEAN_EXTRA_DIGITS = 4;

export function toAggregates({ measures, groups }: AggregationPlan, found: readonly AggregateGroup[]): unknown {
  const results = found.map((group) => {
    const result: Row = { count: group.count };
    const put = (part: string, name: string, value: unknown) => (((result[part] ??= {}) as Row)[name] = value);
    groups?.forEach(({ name, path }, at) => put('group', name, outputValue(path.field, group.group[at], 'list')));
    measures.forEach(({ kind, name, path }, at) => {
      const { value, count } = group.measures[at]!;
      const output = outputValue(path.field, value, 'list');
      put(kind, name, kind === 'avg' && output !== null ? mean(output as number | string, count) : output);
    });
    return result;
  });
  return groups ? results : results[0];
}

function mean(sum: number | string, count: number): number | string {
  if (typeof sum === 'number') return sum / count;
  const exact = Decimal.parse(sum);
  return (
    exact
      ?.atScale(exact.scale + MEAN_EXTRA_DIGITS)
      .dividedBy(count)
      .toString() ?? sum
  );
}
