import type { Comparator, Condition } from '../../query/conditions/condition';
import type { Contract, FieldPath, Relation, SortKey } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import { defaultOrder } from '../../query/paging/order';
import { outputValue, type Row } from '../../query/rows/project';
import type { Selection } from '../../query/rows/selection';
import { compareValues } from '../../query/values/compare-values';
import type { Scalar } from '../../query/values/value-type';
import type { IncludedRows } from '../included-rows';
import { canonical, evaluate, relatedRows, scalarValue, storedValue, valueAlong } from './read-row';
import { textMatcher } from './text-matcher';

type Test = (row: object) => boolean;

/** A row with its sort keys. */
export interface Keyed {
  readonly row: object;
  readonly keys: readonly (Scalar | null)[];
}

const outcomes: Record<Comparator, (order: number) => boolean> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** Tests, sorts and shapes objects for one query. What it does is the meaning that the SQL sources are held to. */
export class ArrayQuery {
  private readonly scopes = new Map<Contract, Test>();

  constructor(private readonly query: ListQuery<unknown>) {}

  test(condition: Condition): Test {
    switch (condition.kind) {
      case 'and':
      case 'or': {
        const tests = condition.conditions.map((member) => this.test(member));
        return condition.kind === 'and'
          ? (row) => tests.every((test) => test(row))
          : (row) => tests.some((test) => test(row));
      }
      case 'not': {
        const test = this.test(condition.condition);
        return (row) => !test(row);
      }
      case 'some': {
        const { relation, scoped } = condition;
        const test = this.test(condition.condition);
        const visible = scoped ? this.scope(relation.target) : () => true;
        return (row) => relatedRows(relation, row).some((related) => visible(related) && test(related));
      }
      case 'raw':
        return (row) => Boolean(evaluate(condition.sql, row, this.query.state.contract.name));
      case 'present':
        return (row) => isPresent(condition.field, row);
      case 'has': {
        const { field, value } = condition;
        return (row) => {
          const items = storedValue(field, row);
          return (
            Array.isArray(items) && items.some((item: unknown) => item != null && canonical(field, item) === value)
          );
        };
      }
      case 'in':
      case 'compare':
      case 'match': {
        const passes = valueTest(condition);
        return (row) => {
          const value = scalarValue(condition.field, row);
          return value !== null && passes(value);
        };
      }
    }
  }

  value(path: FieldPath, row: object): Scalar | null {
    return valueAlong(path, row, (relation, parent) => this.visible(relation, parent));
  }

  sort(rows: readonly object[], keys: readonly SortKey[]): Keyed[] {
    return rows
      .map((row) => ({ row, keys: keys.map((key) => this.value(key, row)) }))
      .sort((a, b) => compareKeys(keys, a.keys, b.keys));
  }

  /** Resolves the scopes on some paths now, so that a refusal does not depend on there being rows. */
  admit(relations: readonly Relation[]): void {
    for (const { target } of relations) this.scope(target);
  }

  shaper({ fields, includes, mode }: Selection, budget: IncludedRows): (row: object) => Row {
    this.admit(includes.map(({ relation }) => relation));
    const shapers = includes.map(({ selection }) => this.shaper(selection, budget));
    return (row) => {
      const output: Row = {};
      for (const field of fields) output[field.name] = outputValue(field, storedValue(field, row), mode);
      includes.forEach(({ relation }, at) => {
        const related = this.visible(relation, row);
        if (!relation.many) return void (output[relation.name] = related[0] ? shapers[at]!(related[0]) : null);
        const children = this.sort(related, defaultOrder(relation.target).keys).slice(0, relation.limit);
        budget.spend(children.length);
        output[relation.name] = children.map((child) => shapers[at]!(child.row));
      });
      return output;
    };
  }

  private visible(relation: Relation, row: object): object[] {
    return relatedRows(relation, row).filter(this.scope(relation.target));
  }

  private scope(contract: Contract): Test {
    let test = this.scopes.get(contract);
    if (!test) this.scopes.set(contract, (test = this.test(this.query.scopeOf(contract).condition)));
    return test;
  }
}

function isPresent(field: FieldPath['field'], row: object): boolean {
  return (field.array || field.type === 'json' ? storedValue(field, row) : scalarValue(field, row)) != null;
}

function valueTest(condition: Extract<Condition, { kind: 'in' | 'compare' | 'match' }>): (value: Scalar) => boolean {
  const { type } = condition.field;
  if (condition.kind === 'in')
    return (value) => condition.values.some((wanted) => compareValues(type, value, wanted) === 0);
  if (condition.kind === 'compare')
    return (value) => outcomes[condition.comparator](compareValues(type, value, condition.value));
  const matches = textMatcher(condition.pattern);
  return (value) => matches(String(value));
}

export function compareKeys(keys: readonly SortKey[], left: Keyed['keys'], right: Keyed['keys']): number {
  for (const [at, { field, descending, nullsFirst }] of keys.entries()) {
    const [a = null, b = null] = [left[at], right[at]];
    if (a === b) continue;
    if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
    const order = compareValues(field.type, a, b);
    if (order !== 0) return descending ? -order : order;
  }
  return 0;
}
