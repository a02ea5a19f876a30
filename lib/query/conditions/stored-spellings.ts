import type { Field } from '../fields/contract';
import { escapeHtml } from '../values/escape-html';
import type { Operand } from '../values/operand';
import type { ConditionSettings } from './read-where';

const FOR_TEXT = ['eq', 'in', 'has', 'ieq', 'like', 'contains', 'starts_with', 'ends_with', 'word_start'];

/** A client's text as it may be stored. Where writes escape HTML, it may be the text that was written or the text that was sent back. */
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
