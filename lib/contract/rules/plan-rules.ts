import { isOptionalMark, rulesOf, validatorsOf, type ValidationRule } from '../../platform/class-validator/rules';
import type { Class } from '../../query/fields/contract';
import { recordedIn } from '../declarations';
import { builtInValidator } from './built-in-validator';
import type { Condition, Rule } from './rule';

const codes = new Map([
  ...['isString', 'isInt', 'isNumber', 'isBoolean', 'isDate', 'isArray', 'isObject'].map(
    (name) => [name, 'invalid_type'] as const,
  ),
  ['isEnum', 'invalid_value'],
  ['isIn', 'invalid_value'],
  ['isDefined', 'required'],
  ['customValidation', 'invalid_value'],
]);

/** class-validator's decorators on a DTO, as far as the groups select them. */
export function selectedRules(dto: Class, options: Parameters<typeof rulesOf>[1]): ValidationRule[] {
  return rulesOf(dto, options).filter((rule) => !recordedIn(rule));
}

export function planConditions(metadata: readonly ValidationRule[]): Condition[] {
  return metadata
    .filter((entry) => entry.type === 'conditionalValidation' && !isOptionalMark(entry))
    .map(({ constraints }) => constraints[0] as Condition);
}

export function planRules(metadata: readonly ValidationRule[], holdsExactNumber: boolean): Rule[] {
  return metadata
    .filter(({ type }) => type === 'customValidation' || type === 'isDefined')
    .flatMap((entry) =>
      validatorsOf(entry).map(({ name, builtIn, async, type, instance }): Rule => {
        const own = builtIn ? builtInValidator(name, type, holdsExactNumber) : undefined;
        return {
          name,
          code: (entry.context as { code?: string } | undefined)?.code ?? codes.get(name) ?? snakeCase(name),
          builtIn,
          async,
          each: entry.each,
          constraints: entry.constraints as unknown[],
          message: entry.message,
          condition: (entry as { validateIf?: Condition }).validateIf,
          // The app's validators come from its container, which `useContainer` may set after the boot.
          validator: () => own ?? instance(),
        };
      }),
    );
}

function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
}
