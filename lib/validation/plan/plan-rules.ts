import * as classValidator from 'class-validator';
import { recordedIn, type ValidationRule } from '../../contract/declarations';
import type { Class } from '../../query/fields/contract';
import type { ValidationOptions } from '../validation.options';
import { builtInValidator } from './built-in-validator';
import type { Condition, Rule } from './plan';

const builtInNames = new Set<unknown>(
  Object.entries(classValidator).flatMap(([name, value]) => (/^[A-Z\d_]+$/.test(name) ? [value] : [])),
);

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
export function selectedRules(dto: Class, options: ValidationOptions): ValidationRule[] {
  const { always = false, strictGroups = false, groups } = options;
  const storage = classValidator.getMetadataStorage();
  return storage
    .getTargetValidationMetadatas(dto, '', always, strictGroups, groups?.slice())
    .filter((rule) => !recordedIn(rule));
}

/** class-validator 0.14.1 gives `@IsOptional` no name, but it is the only condition that reads a property by a variable. */
export function isOptionalMark({ type, name, constraints }: ValidationRule): boolean {
  if (type !== 'conditionalValidation') return false;
  return name === 'isOptional' || String(constraints[0]).includes('object[propertyName] !== null');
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
      classValidator
        .getMetadataStorage()
        .getTargetValidatorConstraints(entry.constraintCls)
        .map((constraint): Rule => {
          const name = constraint.name || entry.type;
          const builtIn = builtInNames.has(name) && constraint.target.name === 'CustomConstraint';
          const own = builtIn ? builtInValidator(name, constraint.target, holdsExactNumber) : undefined;
          return {
            name,
            code: (entry.context as { code?: string } | undefined)?.code ?? codes.get(name) ?? snakeCase(name),
            builtIn,
            each: entry.each,
            constraints: entry.constraints as unknown[],
            message: entry.message,
            condition: (entry as { validateIf?: Condition }).validateIf,
            // The app's validators come from its container, which `useContainer` may set after the boot.
            validator: () => own ?? constraint.instance,
          };
        }),
    );
}

function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
}
