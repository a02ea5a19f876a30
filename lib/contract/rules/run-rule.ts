import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { Rule } from './rule';

/** The value under validation, and where it is. */
export type Subject = Omit<ValidationArguments, 'constraints' | 'value'> & { readonly value: unknown };

/** Runs one validator, on the value or on each of its items. */
export function runRule(rule: Rule, { targetName, property, object, value }: Subject): boolean | Promise<boolean> {
  if (rule.condition && !rule.condition(object, value)) return true;
  const validation = { targetName, property, object, value, constraints: rule.constraints };
  if (rule.each && (Array.isArray(value) || value instanceof Set || value instanceof Map)) {
    return runOnEach(rule.validator(), [...(value as unknown[]).values()], validation);
  }
  const verdict = rule.validator().validate(value, validation);
  return isThenable(verdict) ? Promise.resolve(verdict) : Boolean(verdict);
}

function runOnEach(validator: ValidatorConstraintInterface, items: unknown[], validation: ValidationArguments) {
  const verdicts = items.map((item) => validator.validate(item, validation));
  if (!verdicts.some(isThenable)) return verdicts.every(Boolean);
  return Promise.all(verdicts.map(async (verdict) => verdict)).then((all) => all.every(Boolean));
}

function isThenable(verdict: unknown): verdict is PromiseLike<boolean> {
  return typeof verdict === 'object' && typeof (verdict as PromiseLike<unknown> | null)?.then === 'function';
}
