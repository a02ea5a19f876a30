import { misuse } from './misuse';

export type Operator = 'AND' | 'OR';

/** Bracketed SQL terms under one operator. With no terms it is absent: neither true nor false. */
export interface Condition {
  readonly operator: Operator;
  readonly terms: readonly string[];
  /** Set if a merged proposal also removes rows outside this condition. An OR could not bring those rows back. */
  readonly restriction?: { readonly what: string; readonly fix: string };
}

export const NO_CONDITION: Condition = { operator: 'AND', terms: [] };

export function conditionOf(sql: string): Condition {
  return { operator: 'AND', terms: [`(${sql})`] };
}

export function combine(left: Condition, operator: Operator, right: Condition): Condition {
  const restriction = left.restriction ?? right.restriction;
  if (restriction && operator === 'OR') {
    throw misuse(
      `a proposal under OR has ${restriction.what}, which would remove rows that the other side matches`,
      restriction.fix,
    );
  }
  return { operator, terms: [...termsUnder(operator, left), ...termsUnder(operator, right)], restriction };
}

/**
 * The condition's terms, ready to be joined by `operator`. Chains of one operator stay flat, since databases limit
 * nesting.
 */
export function termsUnder(operator: Operator, condition: Condition): readonly string[] {
  if (condition.operator === operator || condition.terms.length < 2) return condition.terms;
  return [`(${condition.terms.join(` ${condition.operator} `)})`];
}
