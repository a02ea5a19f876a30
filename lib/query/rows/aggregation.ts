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

/** What to compute over all the rows that a query matches. The number of rows is always there. */
export interface Aggregation<T = Row> {
  readonly sum?: readonly PathName<T>[];
  readonly avg?: readonly PathName<T>[];
  readonly min?: readonly PathName<T>[];
  readonly max?: readonly PathName<T>[];
  readonly groupBy?: readonly PathName<T>[];
}

type Values<T, Names, Missing> = Names extends readonly (infer Name extends string)[]
  ? { [Key in Name]: (Key extends keyof T ? Exclude<T[Key], undefined> : unknown) | Missing }
  : undefined;

/** One result. A sum, mean, minimum or maximum of no values is `null`. */
export type Aggregate<T, Asked extends Aggregation<T>> = { count: number } & {
  [Part in keyof Asked as Part extends 'groupBy' ? 'group' : Part]: Values<
    T,
    Asked[Part],
    Part extends 'groupBy' ? never : null
  >;
};

/** One result, or with `groupBy` one for each group, in the groups' order. */
export type Aggregates<T, Asked extends Aggregation<T>> = Asked extends { groupBy: unknown }
  ? Aggregate<T, Asked>[]
  : Aggregate<T, Asked>;

export interface Measure {
  readonly kind: 'sum' | 'avg' | 'min' | 'max';
  readonly name: string;
  readonly path: FieldPath;
}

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

/** What a page may tell a caller of an aggregation: no measure of a field that the caller cannot read, and no such groups. */
export function readableAggregation(
  { measures, groups }: AggregationPlan,
  reader: Reader,
): AggregationPlan | undefined {
  const isReadable = ({ path }: { path: FieldPath }) => mayRead(path.field, reader);
  return (groups?.every(isReadable) ?? true) ? { measures: measures.filter(isReadable), groups } : undefined;
}

/** One group as a source found it. A mean comes as a sum and a count, so that every source divides alike. */
export interface AggregateGroup {
  readonly count: number;
  readonly group: readonly unknown[];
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
