import { planRules, selectedRules } from '../../contract/rules/plan-rules';
import type { Rule } from '../../contract/rules/rule';
import { ruleIssue } from '../../contract/rules/rule-issue';
import { runRule } from '../../contract/rules/run-rule';
import { isOptionalMark } from '../../platform/class-validator/rules';
import type { Issue } from '../../query/errors/errors';
import type { Row } from '../../query/rows/row';
import type { ItemShape } from './item-shape';

interface RelationRules {
  readonly name: string;
  readonly rules: readonly Rule[];
  /** Whether a new row must have it. */
  readonly required: boolean;
}

const known = new WeakMap<ItemShape, readonly RelationRules[]>();

/** class-validator's rules on the relations that a body writes, such as `@ArrayNotEmpty()`. */
export function relationRules(shape: ItemShape): readonly RelationRules[] {
  if (!known.has(shape)) {
    const all = selectedRules(shape.contract.dto, shape.input.settings());
    const written = [...shape.contract.relations.values()].filter(({ write }) => write);
    const planned = written.map(({ name }) => {
      const own = all.filter(({ propertyName }) => propertyName === name);
      const rules = planRules(own, false);
      return { name, rules, required: rules.length > 0 && !own.some(isOptionalMark) };
    });
    known.set(
      shape,
      planned.filter(({ rules }) => rules.length > 0),
    );
  }
  return known.get(shape)!;
}

/** Runs class-validator's rules on each relation's value as the client sent it. */
export async function relationRuleIssues(
  shape: ItemShape,
  sent: Row,
  isNew: boolean,
  counts: (name: string) => boolean = () => true,
): Promise<Issue[]> {
  const issues: Issue[] = [];
  for (const { name, rules, required } of relationRules(shape).filter((each) => counts(each.name))) {
    const subject = { targetName: shape.contract.name, property: name, object: sent, value: sent[name] };
    if (subject.value === undefined && required && isNew)
      issues.push({ property: name, message: `${name} is required`, code: 'required' });
    if (subject.value === undefined || (subject.value === null && !required)) continue;
    for (const rule of rules) if (!(await runRule(rule, subject))) issues.push(ruleIssue(rule, subject, name));
  }
  return issues;
}
