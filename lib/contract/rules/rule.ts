import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';

export type Condition = (object: object, value: unknown) => boolean;

/** One class-validator decorator. */
export interface Rule {
  readonly name: string;
  readonly code: string;
  readonly builtIn: boolean;
  /** Whether its validator is declared as asynchronous. */
  readonly async: boolean;
  readonly each: boolean;
  readonly constraints: unknown[];
  readonly message: string | ((validation: ValidationArguments) => string) | undefined;
  readonly condition: Condition | undefined;
  validator(): ValidatorConstraintInterface;
}
