import type { Field } from '../fields/contract';
import { listsRelated } from '../fields/derived-fields';
import type { Operand } from '../values/operand';
import { dateOf, millisecondAt, type Period } from '../values/period';
import type { Scalar } from '../values/value-type';
import { and, or, some, TRUE, type Comparator, type Condition } from './condition';
import type { BuiltInOperator } from './operators';
import { likePattern, literal, type TextPattern } from './text-pattern';

/** The operators that are false for NULL. The others are their complements. */
export type PositiveOperator = Exclude<BuiltInOperator, 'ne' | 'nin' | 'null'>;

/**
 * The condition for a built-in operator on a field. If the operator takes one operand and gets several, they are ORed.
 */
export function comparison(
  field: Field,
  operator: PositiveOperator,
  operands: readonly Operand[],
  exactCase = false,
): Condition {
  const { derivation } = field;
  if (derivation?.kind === 'related') {
    const own = operator === 'has' && !derivation.field.array ? 'in' : operator;
    return some(derivation.relations, comparison(derivation.field, own, operands, exactCase));
  }
  const each = (test: (operand: Operand) => Condition) => or(operands.map(test));
  const matching = (...patterns: ((text: string) => TextPattern)[]) =>
    each((text) => or(patterns.map((pattern) => match(field, pattern(text as string)))));
  const run = (text: string) => literal(text, exactCase);

  switch (operator) {
    case 'eq':
    case 'in':
      return field.type === 'datetime'
        ? each((period) => within(field, period as Period))
        : oneOf(field, operands as Scalar[]);
    case 'gt':
      return each((operand) => bound(field, '>', operand));
    case 'gte':
      return each((operand) => bound(field, '>=', operand));
    case 'lt':
      return each((operand) => bound(field, '<', operand));
    case 'lte':
      return each((operand) => bound(field, '<=', operand));
    case 'between':
      return and([bound(field, '>=', operands[0]!), bound(field, '<=', operands[1]!)]);
    case 'contains':
      return matching((text) => [[], run(text), []]);
    case 'starts_with':
      return matching((text) => [run(text), []]);
    case 'ends_with':
      return matching((text) => [[], run(text)]);
    case 'word_start':
      return matching(
        (text) => [run(text), []],
        (text) => [[], run(` ${text}`), []],
      );
    case 'ieq':
      return matching((text) => [literal(text, false)]);
    case 'like':
      return matching((text) => likePattern(text, exactCase));
    case 'has':
      return or(spellings(field, operands as Scalar[]).map((value) => ({ kind: 'has', field, value })));
  }
}

/** The test that a field is not NULL. */
export function presence(field: Field): Condition {
  const { derivation } = field;
  if (derivation?.kind !== 'related') return { kind: 'present', field };
  return listsRelated(field) ? TRUE : some(derivation.relations, presence(derivation.field));
}

function match(field: Field, pattern: TextPattern): Condition {
  return { kind: 'match', field, pattern };
}

function oneOf(field: Field, values: readonly Scalar[]): Condition {
  return values.length === 0 ? or([]) : { kind: 'in', field, values: spellings(field, values) };
}

function spellings(field: Field, values: readonly Scalar[]): readonly Scalar[] {
  return field.type === 'uuid'
    ? [...new Set(values.flatMap((value) => [(value as string).toLowerCase(), value]))]
    : values;
}

function within(field: Field, period: Period): Condition {
  // Datetimes are sent out to the millisecond, so equality is never finer than that.
  const wide =
    period.end.endsWith('000Z') && period.start.endsWith('000Z')
      ? period
      : millisecondAt(dateOf(period.start).getTime());
  return and([bound(field, '>=', wide), bound(field, '<=', wide)]);
}

function bound(field: Field, comparator: Comparator, operand: Operand): Condition {
  if (typeof operand !== 'object') return { kind: 'compare', field, comparator, value: operand };
  const value = comparator === '>=' || comparator === '<' ? operand.start : operand.end;
  return { kind: 'compare', field, comparator: comparator.startsWith('>') ? '>=' : '<', value };
}
