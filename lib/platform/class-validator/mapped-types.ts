import { getMetadataStorage } from 'class-validator';
import type { Class } from '../../query/fields/contract';
import { ruleHolding, type ValidationRule } from './rules';

/** The property name of the rule that links a mapped type to its source class. No real class has this property. */
export const LINK = 'apivalk:link';

const linkers: ((source: Class) => object | undefined)[] = [];

/**
 * Adds a rule to each class that `PickType`, `OmitType`, `PartialType` or `IntersectionType` creates. The rule holds
 * what `linkTo` returns for the source class.
 *
 * Those functions keep no reference to the source class, and may copy none of its rules: `PickType` can pick properties
 * that have none. But each asks class-validator for the source's rules, with `null` as the schema, and filters the
 * result, so this hooks into that call.
 */
export function linkMappedTypes(linkTo: (source: Class) => object | undefined): void {
  if (linkers.push(linkTo) > 1) return;
  const storage = getMetadataStorage();
  const original = storage.getTargetValidationMetadatas.bind(storage);
  storage.getTargetValidationMetadatas = (source, schema, ...rest) => {
    const rules = original(source, schema, ...rest);
    const link =
      (schema as string | null) === null ? linkers.map((linker) => linker(source as Class)).find(Boolean) : undefined;
    if (!link) return rules;
    const filter = (test: (rule: ValidationRule) => unknown) => [
      ...rules.filter(test),
      ruleHolding(source, LINK, link),
    ];
    return Object.assign([...rules], { filter });
  };
}
