import type { ValidationArguments } from 'class-validator';
import type { Rule } from '../plan/plan';

/** Runs one validator, on the value or on each of its items. */
export function judge(
  rule: Rule,
  { targetName, property, object, value }: ValidationArguments,
): boolean | Promise<boolean> {
  if (rule.condition && !rule.condition(object, value)) return true;
  const validation = { targetName, property, object, value: value as unknown, constraints: rule.constraints };
  const validator = rule.validator();
  if (!rule.each || !(Array.isArray(value) || value instanceof Set || value instanceof Map)) {
    const verdict = validator.validate(value, validation);
    return isThenable(verdict) ? Promise.resolve(verdict) : Boolean(verdict);
  }
  const verdicts = [...(value as unknown[]).values()].map((item) => validator.validate(item, validation));
  return verdicts.some(isThenable)
    ? Promise.all(verdicts.map(async (verdict) => verdict)).then((all) => all.every(Boolean))
    : verdicts.every(Boolean);
}

function isThenable(verdict: unknown): verdict is PromiseLike<boolean> {
  return typeof verdict === 'object' && typeof (verdict as PromiseLike<unknown> | null)?.then === 'function';
}
