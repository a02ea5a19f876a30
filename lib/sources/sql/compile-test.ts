import { comparison } from '../../query/conditions/comparison';
import type { Condition } from '../../query/conditions/condition';
import { literal } from '../../query/conditions/text-pattern';
import { RequestError } from '../../query/errors/errors';
import type { Field } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import { outputValue } from '../../query/rows/project';
import { Invalid } from '../../query/values/invalid';
import { toOperand, type Operand } from '../../query/values/operand';
import { dateOf, instantAt } from '../../query/values/period';
import { fromStored } from '../../query/values/stored-value';
import { isNumeric, type Scalar } from '../../query/values/value-type';
import { isCommaList } from './column-type';
import { joinConditions } from './statement';
import { holdsNumbersAsText, type Storage } from './storage';
import type { TableRef } from './table-ref';
import { isLibraryObject, transformerInput } from './transformer-input';

type Test = Extract<Condition, { kind: 'in' | 'compare' | 'match' | 'has' }>;

const DAY = 86_400_000;
const operators = { '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' } as const;

/** The test of one field against values. */
export function compileTest(ref: TableRef, test: Test): string {
  const { dialect, bind } = ref.statement;
  const { field } = test;
  const storage = ref.storage(field);
  const value = ref.declaredValue(field);

  if (test.kind === 'match')
    return dialect.match(test.ignoresAccents ? dialect.withoutAccentMarks(value, bind) : value, test.pattern, bind);
  if (test.kind === 'has') {
    if (!isCommaList(storage.sqlType)) return dialect.has(value, test.value, storage, bind);
    return compileCommaList(ref, value, String(test.value));
  }

  // Convert first: free text that is not a member of a native enum is an error, and numbers must not compare as text.
  const converted =
    (field.type !== 'enum' || storage.type === 'string') &&
    (storage.columnType === 'enum' || holdsNumbersAsText(storage));
  const text = converted ? ref.sortValue(field) : value;
  const subject = dialect.comparable?.(text, storage) ?? text;
  const bound = (scalar: Scalar) => dialect.bindValue(scalar, storage, bind, subject);

  const compile = (condition: Condition): string => {
    if (condition.kind === 'in') {
      const { values } = condition;
      const indexed =
        values.length === 1 ? `${subject} = ${bound(values[0]!)}` : `${subject} IN (${values.map(bound).join(', ')})`;
      const isExact = test.kind === 'in' && test.exact && hasCollation(storage, values);
      return isExact ? `(${indexed} AND ${dialect.isExactly(subject, values as string[], bind)})` : indexed;
    }
    if (condition.kind === 'compare') {
      const { comparator, value } = condition;
      return dialect.compare?.(subject, comparator, value, storage, bind) ?? `${subject} ${comparator} ${bound(value)}`;
    }
    const { kind, conditions } = condition as Extract<Condition, { kind: 'and' | 'or' }>;
    return joinConditions(conditions.map(compile), kind === 'and' ? 'AND' : 'OR');
  };
  return compile(inStoredTerms(test, storage));
}

function hasCollation({ type, sqlType, columnType }: Storage, values: readonly Scalar[]): boolean {
  const holdsText = sqlType === undefined || columnType === 'string';
  return holdsText && (type === 'string' || type === 'enum') && typeof values[0] === 'string';
}

function compileCommaList(ref: TableRef, list: string, item: string): string {
  const { dialect, bind } = ref.statement;
  const run = (text: string) => literal(text, true);
  const patterns = [[run(item)], [run(`${item},`), []], [[], run(`,${item}`)], [[], run(`,${item},`), []]];
  return joinConditions(
    item.includes(',') || item === '' ? [] : patterns.map((pattern) => dialect.match(list, pattern, bind)),
    'OR',
  );
}

/** Rewrites a test for the column's stored type, if that differs from the field's type. */
function inStoredTerms(test: Extract<Test, { kind: 'in' | 'compare' }>, storage: Storage): Condition {
  const { field } = test;
  const { transformer } = storage.column;
  if (storage.type === field.type && !transformer) return test;
  if (test.kind === 'compare' && field.type === 'datetime' && !transformer)
    return { ...test, value: coarserBound(test.value as string, storage) };
  if (storage.path.length > 0) return test;

  const stored = { ...field, type: storage.type };
  const operands = (test.kind === 'in' ? test.values : [test.value]).map((value) =>
    storedOperand(field, value, storage),
  );
  return comparison(stored, test.kind === 'in' ? 'in' : operators[test.comparator], operands);
}

/**
 * Rounds an instant up to a day, or to a millisecond in JSON's format. Rounding up is right because bounds are `>=` or
 * `<`.
 */
function coarserBound(instant: string, { type }: Storage): string {
  const time = dateOf(instant).getTime() + Number(!instant.endsWith('000Z'));
  return type === 'date' ? instantAt(Math.ceil(time / DAY) * DAY).slice(0, 10) : `${instantAt(time).slice(0, 23)}Z`;
}

function storedOperand(field: Field, value: Scalar, storage: Storage): Operand {
  const { transformer, driver } = storage.column;
  let operand: Operand | Invalid;
  try {
    let stored: unknown = value;
    if (transformer) {
      const input = transformerInput(field, storage, outputValue(field, value, 'list', { ...field, scale: undefined }));
      stored = driver && !storage.columnType ? driver.store(input) : transformer.to(input as never);
    }
    if (typeof stored === 'boolean' && isNumeric(storage.type)) stored = Number(stored);
    operand = toOperand(storage, isLibraryObject(stored) ? fromStored(storage, stored) : stored, 'UTC');
  } catch {
    operand = new Invalid('invalid_value', 'is not a value that the field can hold');
  }
  if (operand instanceof Invalid) throw RequestError.invalid(operand.at(nameOf({ relations: [], field })));
  return operand;
}
