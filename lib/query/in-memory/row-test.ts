import type { Comparator, Condition } from '../conditions/condition';
import { withoutAccentMarks } from '../conditions/ignore-accents';
import type { Field, Relation } from '../fields/contract';
import { compareValues } from '../values/compare-values';
import type { Scalar } from '../values/value-type';
import { canonical, evaluate, relatedRows, scalarValue, storedValue, type Derive } from './read-row';
import { textMatcher } from './text-matcher';

export type RowTest = (row: object) => boolean;

const outcomes: Record<Comparator, (order: number) => boolean> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/**
 * Compiles a condition into a test of objects that have the source's property names. The SQL sources must give the same
 * results.
 * @param name the DTO's name, for messages.
 * @param visibility gives the test of whether a related row is visible. `scoped` asks for the caller's row scope.
 */
export function rowTest(
  root: Condition,
  name: string,
  visibility: (relation: Relation, scoped: boolean) => RowTest,
  derive?: Derive,
): RowTest {
  function compile(condition: Condition): RowTest {
    switch (condition.kind) {
      case 'and':
      case 'or': {
        const tests = condition.conditions.map(compile);
        return condition.kind === 'and'
          ? (row) => tests.every((test) => test(row))
          : (row) => tests.some((test) => test(row));
      }
      case 'not': {
        const test = compile(condition.condition);
        return (row) => !test(row);
      }
      case 'some': {
        const { relation, scoped } = condition;
        const test = compile(condition.condition);
        const visible = visibility(relation, scoped);
        return (row) => relatedRows(relation, row).some((related) => visible(related) && test(related));
      }
      case 'raw':
        return (row) => Boolean(evaluate(condition.sql, row, name));
      case 'present':
        return (row) => isPresent(condition.field, row, derive);
      case 'has': {
        const { field, value } = condition;
        return (row) => {
          const items = storedValue(field, row, derive);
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
          const value = scalarValue(condition.field, row, derive);
          return value !== null && passes(value);
        };
      }
    }
  }
  return compile(root);
}

function isPresent(field: Field, row: object, derive: Derive | undefined): boolean {
  return (field.array || field.type === 'json' ? storedValue : scalarValue)(field, row, derive) != null;
}

function valueTest(condition: Extract<Condition, { kind: 'in' | 'compare' | 'match' }>): (value: Scalar) => boolean {
  const { type } = condition.field;
  if (condition.kind === 'in')
    return (value) => condition.values.some((wanted) => compareValues(type, value, wanted) === 0);
  if (condition.kind === 'compare')
    return (value) => outcomes[condition.comparator](compareValues(type, value, condition.value));
  const matches = textMatcher(condition.pattern);
  return (value) => matches(condition.ignoresAccents ? withoutAccentMarks(String(value)) : String(value));
}
