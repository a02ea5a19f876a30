import type { FieldTerm } from '../terms';

const opposites = new Map([
  ['eq', 'ne'],
  ['in', 'nin'],
]);

/** Whether the allowed operators cover a test. SQL's `<>` is a negated `eq`, so allowing `ne` is enough for it. */
export function permits(allowed: readonly string[], operator: string, negation: FieldTerm['negation']): boolean {
  return allowed.includes(operator) || (negation === 'sql' && allowed.includes(opposites.get(operator) ?? operator));
}
