import type { Issue } from '../query/errors/errors';
import { aboutWhole } from '../query/errors/placed';
import type { Class } from '../query/fields/contract';
import { limitExceeded } from '../query/limits/limit-exceeded';
import { defaultLimits, type Limits } from '../query/limits/limits';
import { isPlainObject } from '../query/values/is-plain-object';
import { planDto } from './plan/plan-dto';
import type { PlanSettings } from './plan/plan-settings';
import { InputReader, notAnObject, type Encoding } from './run/input-reader';
import { isTooDeep } from './run/is-too-deep';
import { RuleChecker } from './run/rule-checker';

export interface ValidatorSettings extends Partial<PlanSettings> {
  readonly limits?: Limits;
  /** The key that the input lies under, as with `@Body('customer')`. It starts each path. */
  readonly key?: string | undefined;
}

/** The result of a validation. `value` is an instance of the DTO, and is valid only if `issues` is empty. */
export interface ValidationResult<T = object> {
  readonly value: T | undefined;
  readonly issues: readonly Issue[];
}

export type InputEncoding = Encoding | 'multipart';

/** It is asynchronous only when one of the DTO's validators is. */
export type Validator<T = object> = (
  input: unknown,
  encoding?: InputEncoding,
) => ValidationResult<T> | Promise<ValidationResult<T>>;

/** Plans the validation of a DTO, once. It needs no request and no app. */
export function createValidator<T extends object>(dto: Class<T>, settings: ValidatorSettings = {}): Validator<T> {
  const { limits = defaultLimits, timeZone = 'UTC', stopAtFirstError = false, key } = settings;
  const plan = planDto(dto, { ...settings, timeZone });
  const prefix = key === undefined ? '' : `${key}.`;

  return (input = {}, encoding = 'json') => {
    if (!isPlainObject(input) && !(input instanceof dto))
      return { value: undefined, issues: [notAnObject.at(key ?? 'body')] };
    if (isTooDeep(input, limits.bodyDepth)) {
      return {
        value: undefined,
        issues: [aboutWhole(limitExceeded('bodyDepth', limits).at(key ?? (encoding === 'url' ? 'query' : 'body')))],
      };
    }
    const filesApart = encoding === 'multipart';
    const reading = new InputReader(limits);
    const instance = reading.object(plan, input as Record<string, unknown>, filesApart ? 'form' : encoding);
    const checking = new RuleChecker(reading.faults, { mostIssues: limits.errors, stopAtFirstError, filesApart });
    const issues = checking.run(plan, instance, prefix);
    const value = instance as T;
    return issues instanceof Promise ? issues.then((settled) => ({ value, issues: settled })) : { value, issues };
  };
}
