import type { ScopeValues } from '../access/row-scope';
import { nameOf } from '../fields/field-path';
import type { Operand } from '../values/operand';
import { dateOf } from '../values/period';
import type { FilterUse } from './filter-condition';
import { takesList, type OperatorRegistry } from './operators';
import { plainValue } from './read-where';
import type { Plain, PropertyName } from './where';

interface Applied<Operator, Value> {
  /** The name that the client used: a field, an alias or a path. */
  readonly name: string;
  /** The field behind the name. For a filter on the class, its own name. */
  readonly field: string;
  readonly operator: Operator;
  readonly value: Value;
  /** Whether the filter is negated, so that a row must fail the comparison. */
  readonly negated: boolean;
  /** Set if the filter ignores accents. Then remove the accents from both texts before you compare them. */
  readonly accents?: 'ignore';
}

type Single =
  | 'eq'
  | 'ne'
  | 'gt'
  | 'gte'
  | 'lt'
  | 'lte'
  | 'has'
  | 'ieq'
  | 'like'
  | 'contains'
  | 'starts_with'
  | 'ends_with'
  | 'word_start';

/** One validated filter of a request. Testing `operator` narrows the type of `value`. */
export type AppliedFilter<Value = unknown> =
  | Applied<Single, Value>
  | Applied<'in' | 'nin', readonly Value[]>
  | Applied<'between', readonly [Value, Value]>
  | Applied<'null', boolean>;

type Item<Value> = Value extends readonly (infer Member)[] ? Member : Value;
/** The type of a filter's value for a property of the DTO. */
export type FilterValue<T, Name extends keyof T> = Extract<Item<NonNullable<T[Name]>>, Plain>;

/** The filters of a query, for handlers that fetch their own data. A row must pass all of them. */
export class Filters<T> implements Iterable<AppliedFilter> {
  constructor(private readonly applied: readonly AppliedFilter[]) {}

  /** The filters on a field, under its own name or an alias. */
  all<Name extends PropertyName<T>>(field: Name): AppliedFilter<FilterValue<T, Name>>[] {
    return this.applied.filter((filter) => filter.field === field) as AppliedFilter<FilterValue<T, Name>>[];
  }

  /** The first filter on a field. */
  get<Name extends PropertyName<T>>(field: Name): AppliedFilter<FilterValue<T, Name>> | undefined {
    return this.all(field)[0];
  }

  /** Whether there is a filter on a field. */
  has(field: PropertyName<T>): boolean {
    return this.get(field) !== undefined;
  }

  [Symbol.iterator](): Iterator<AppliedFilter> {
    return this.applied[Symbol.iterator]();
  }
}

/** Turns a filter's use into one plain comparison. Returns `undefined` if it needs several that are ORed. */
export function appliedFilter(use: FilterUse, custom: OperatorRegistry): AppliedFilter | undefined {
  const prefix = use.relations.map(({ name }) => `${name}.`).join('');
  const [target, other] = use.filter.targets;
  const field = prefix + (target && !other ? nameOf(target) : use.filter.name);
  const test = plainTest(use.operator, use.operands, custom);
  if (!test) return undefined;
  return {
    ...test,
    name: prefix + use.filter.name,
    field,
    negated: test.negated !== (use.negation !== undefined),
    ...(use.filter.ignoresAccents && { accents: 'ignore' }),
  } as AppliedFilter;
}

export function appliedScope({ path, operands }: ScopeValues, custom: OperatorRegistry): AppliedFilter | undefined {
  const test = plainTest(path.field.array ? 'has' : operands.length === 1 ? 'eq' : 'in', operands, custom);
  return test && ({ ...test, name: nameOf(path), field: nameOf(path) } as AppliedFilter);
}

// A datetime operand may cover a whole day. It becomes the start or the end of that day, whichever gives the same rows
// when the handler compares it as a Date.
function plainTest(operator: string, operands: readonly Operand[], custom: OperatorRegistry) {
  const test = (name: string, value: unknown, negated = false) => ({ operator: name, value, negated });
  const [first, second] = operands;
  const list = takesList(operator, custom);
  if (operator === 'between') return test(operator, [plainValue(first!), lastValue(second!)]);

  if (['eq', 'ne', 'in', 'nin'].includes(operator)) {
    const negated = operator === 'ne' || operator === 'nin';
    if (operands.some((operand) => Number(lastValue(operand)) > Number(plainValue(operand)))) {
      return second === undefined ? test('between', [plainValue(first!), lastValue(first!)], negated) : undefined;
    }
    if (second !== undefined) return test(negated ? 'nin' : 'in', operands.map(plainValue));
  }
  if (list) return test(operator, operands.map(plainValue));
  if (first === undefined || second !== undefined) return undefined;
  return test(operator, operator === 'gt' || operator === 'lte' ? lastValue(first) : plainValue(first));
}

function lastValue(operand: Operand): unknown {
  if (typeof operand !== 'object') return operand;
  return new Date(Math.max(dateOf(operand.start).getTime(), dateOf(operand.end).getTime() - 1));
}
