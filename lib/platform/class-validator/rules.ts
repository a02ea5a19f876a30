import * as classValidator from 'class-validator';
import type { Class } from '../../query/fields/contract';

// class-validator exports its storage, but documents neither that nor the records in it.

/** class-validator's record of one decorator. */
export type ValidationRule = ReturnType<classValidator.MetadataStorage['getTargetValidationMetadatas']>[number];

const PREFIX = 'apivalk:';

const builtInNames = new Set<unknown>(
  Object.entries(classValidator).flatMap(([name, value]) => (/^[A-Z\d_]+$/.test(name) ? [value] : [])),
);

let stored = 0;

/**
 * `PickType`, `OmitType` and `PartialType` copy class-validator's rules and no custom metadata, so our declarations are
 * stored as rules. class-validator skips types that it does not know, and a unique type is never overridden.
 */
export function storeAsRule(target: object, propertyName: string | symbol, value: object): void {
  classValidator.getMetadataStorage().addValidationMetadata(ruleHolding(target, propertyName, value));
}

export function ruleHolding(target: object, propertyName: string | symbol, value: object): ValidationRule {
  const rule = { type: PREFIX + ++stored, target, propertyName, constraints: [value], groups: [], always: true };
  return rule as unknown as ValidationRule;
}

/** The value that `storeAsRule` put in a rule, if it is one of those. */
export function storedInRule(rule: ValidationRule): unknown {
  return rule.type.startsWith(PREFIX) ? rule.constraints[0] : undefined;
}

/** A class's rules and stored values, inherited ones included, as far as the groups select them. */
export function rulesOf(
  dto: Class,
  {
    always = false,
    strictGroups = false,
    groups,
  }: { always?: boolean; strictGroups?: boolean; groups?: readonly string[] } = {},
): ValidationRule[] {
  return classValidator
    .getMetadataStorage()
    .getTargetValidationMetadatas(dto, '', always, strictGroups, groups?.slice());
}

/** The validator classes behind a rule. `instance` asks the app's container each time. */
export function validatorsOf(rule: ValidationRule) {
  return classValidator
    .getMetadataStorage()
    .getTargetValidatorConstraints(rule.constraintCls)
    .map((constraint) => {
      const name = constraint.name || rule.type;
      const builtIn = builtInNames.has(name) && constraint.target.name === 'CustomConstraint';
      return { name, builtIn, async: constraint.async, type: constraint.target, instance: () => constraint.instance };
    });
}

/**
 * Whether a rule is `@IsOptional`. class-validator 0.14.1 gives that rule no name, so it is recognized by its source
 * text: no other condition reads `object[propertyName]`.
 */
export function isOptionalMark({ type, name, constraints }: ValidationRule): boolean {
  if (type !== 'conditionalValidation') return false;
  return name === 'isOptional' || String(constraints[0]).includes('object[propertyName] !== null');
}
