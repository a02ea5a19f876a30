import type { Field } from '../fields/contract';
import { escapeHtml } from '../values/escape-html';
import type { Operand } from '../values/operand';
import type { ConditionSettings } from './read-where';

const FOR_TEXT = ['eq', 'in', 'has', 'ieq', 'like', 'contains', 'starts_with', 'ends_with', 'word_start'];

/**
 * The forms in which a client's text may be stored. If writes escape HTML, a client may filter by the original text or
 * by the escaped text that it got back, so both are tried.
 */
export function storedSpellings(
  field: Field,
  operator: string,
  operands: readonly Operand[],
  { escapesHtml }: ConditionSettings,
): readonly Operand[] {
  if (!(escapesHtml || isEscaped(field)) || field.type !== 'string' || !FOR_TEXT.includes(operator)) return operands;
  return [...new Set([...operands, ...(escapeHtml(operands) as string[])])];
}

function isEscaped({ escapeHtml, parent }: Field): boolean {
  return escapeHtml || (parent !== undefined && isEscaped(parent));
}
