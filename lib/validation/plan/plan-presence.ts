import { fieldOptions } from '../../contract/build-field';
import type { Property } from '../../contract/properties';
import { isOptionalMark, type ValidationRule } from '../../platform/class-validator/rules';
import type { PlanSettings } from './plan-settings';

/** Whether class-validator's whitelist would strip the property, under the groups and the app's `ValidationPipe`. */
export function isStripped(
  property: Property,
  selected: readonly ValidationRule[],
  { whitelist }: PlanSettings,
): boolean {
  if (selected.length > 0) return false;
  return property.rules.length > 0 ? whitelist !== false : whitelist === true && !hasOurDecorators(property);
}

export function hasOurDecorators({ declarations }: Property): boolean {
  return declarations.some(({ kind }) => kind !== 'origin');
}

/**
 * Whether a field is required and nullable under the selected rules. This differs from the `optional` and `nullable` of
 * a `Field`, which tell what any request may do, whatever the groups and `@ValidateIf`.
 */
export function planPresence(property: Property, selected: readonly ValidationRule[], settings: PlanSettings) {
  const { optional, nullable } = fieldOptions(property);
  const { swagger = {}, rules } = property;
  const unchecked = rules.length > 0 && selected.every(({ type }) => type === 'whitelistValidation');
  const excused = unchecked || selected.some((rule) => isOptionalMark(rule) || rule.name === 'isEmpty');
  const skips = (option: boolean | undefined) =>
    Boolean(option || settings.skipMissingProperties) && !selected.some(({ name }) => name === 'isDefined');
  // Under groups, `@ApiPropertyOptional` documents the group in which `@IsOptional` applies.
  const documented = swagger['required'] === false && !rules.some(({ type }) => type === 'conditionalValidation');
  return {
    required: !(optional ?? (excused || documented || skips(settings.skipUndefinedProperties))),
    nullable:
      nullable ?? (swagger['nullable'] as boolean | undefined) ?? (excused || skips(settings.skipNullProperties)),
  };
}
