import { DeclarationError } from '../query/errors/errors';
import type { Contract, FieldPath, FilterRules } from '../query/fields/contract';
import { Invalid } from '../query/values/invalid';
import type { Operand } from '../query/values/operand';
import type { FilterOptions } from './options/filter-options';
import { propertiesOf, reflectedType } from './properties';
import { holderFor } from './rules/holder-for';
import { planConditions, planRules, selectedRules } from './rules/plan-rules';
import { ruleIssue } from './rules/rule-issue';
import { runRule } from './rules/run-rule';

/** The rules of a filter's field, as far as its option `validate` selects them. */
export function buildFilterRules(
  where: string,
  contract: Contract,
  targets: readonly FieldPath[],
  validate: FilterOptions['validate'],
): FilterRules | undefined {
  if (!validate) return undefined;
  const [target, other] = targets;
  if (!target || other)
    throw new DeclarationError(
      where,
      'validate runs the rules of one field',
      'Remove it, or give the filter one field',
    );

  const { relations, field } = target;
  const owner = field.parent ? field.parent.nested : (relations.at(-1)?.target ?? contract);
  const groups = validate === true ? undefined : validate.groups;
  const selected = (owner ? selectedRules(owner.dto, { groups, strictGroups: true }) : []).filter(
    ({ propertyName }) => propertyName === field.name,
  );
  // The value of a filter on an array is one item.
  const forValue = selected.filter(({ each }) => each || !field.array);
  const rules = planRules(forValue, field.type === 'bigint' || field.type === 'decimal');
  if (!owner || rules.length === 0) {
    const which = groups ? `in the groups ${groups.join(', ')}` : 'without a group';
    throw new DeclarationError(where, `its field has no class-validator rule ${which}`, 'Add one, or remove validate');
  }
  const asynchronous = (name: string) =>
    new DeclarationError(
      where,
      `a filter cannot wait for the asynchronous rule ${name}`,
      'Give the other rules a group, and name that in validate: { groups }',
    );
  for (const { async, name } of rules) if (async) throw asynchronous(name);

  const conditions = planConditions(selected);
  const declared = propertiesOf(owner.dto).properties.find(({ name }) => name === field.name);
  const hold = holderFor(field, { reflected: declared && reflectedType(declared) });
  const valueOf = (operand: Operand) => {
    const value = typeof operand === 'object' ? operand.start.replace(/000Z$/, 'Z') : operand;
    return hold ? hold(typeof operand === 'object' ? operand.start : String(value)) : value;
  };

  return {
    constraints: forValue.flatMap(({ name, constraints }) =>
      name ? { name, values: constraints ?? [], each: false } : [],
    ),
    check(operand, name, property) {
      const value = valueOf(operand);
      if (value instanceof Invalid) return [value.at(property, name)];
      const subject = { targetName: owner.name, property: field.name, object: { [field.name]: value }, value };
      if (!conditions.every((holds) => holds(subject.object, value))) return [];
      return rules.flatMap((rule) => {
        const verdict = runRule(rule, subject);
        if (typeof verdict === 'boolean')
          return verdict ? [] : ruleIssue(rule, { ...subject, property: name }, property);
        // Nobody awaits this promise, so a rejection would be unhandled.
        verdict.catch(() => undefined);
        throw asynchronous(rule.name);
      });
    },
  };
}
