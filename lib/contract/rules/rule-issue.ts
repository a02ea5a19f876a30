import type { Issue } from '../../query/errors/errors';
import type { Rule } from './rule';
import type { Subject } from './run-rule';

/** The error of a failed validator, with the message that class-validator would give. */
export function ruleIssue(rule: Rule, subject: Subject, property: string, code = rule.code): Issue {
  const validation = { ...subject, constraints: rule.constraints };
  const template = rule.message || rule.validator().defaultMessage?.(validation) || '$property is not valid';
  const text = typeof template === 'function' ? template(validation) : template;
  const message = text.replace(/\$(?:property|target|value|constraint(\d+))/g, (token, position?: string) => {
    if (token === '$property') return validation.property;
    if (token === '$target') return validation.targetName;
    if (token === '$value')
      return /^(string|number|boolean)$/.test(typeof validation.value) ? String(validation.value) : token;
    const index = Number(position) - 1;
    return index in (rule.constraints ?? []) ? describe(rule.constraints[index]) : token;
  });
  // For translations. It is not enumerable, so that it reaches no client.
  return Object.defineProperty({ property, message, code }, 'constraints', { value: rule.constraints });
}

function describe(constraint: unknown): string {
  if (Array.isArray(constraint)) return constraint.join(', ');
  return String(typeof constraint === 'symbol' ? constraint.description : constraint);
}
