import { ValidationPipe } from '@nestjs/common';
import type { PlatformRequest } from '../../http/request-response';
import { markValidated, pipeOptionsOf, skipValidatedValues } from '../../platform/nest/validation-pipes';
import type { Class } from '../../query/fields/contract';
import { defaultLimits, type Limits } from '../../query/limits/limits';
import type { Route } from '../../routes/route';
import {
  createValidator,
  type InputEncoding,
  type ValidationResult,
  type Validator,
  type ValidatorSettings,
} from '../create-validator';
import type { PlanSettings } from '../plan/plan-settings';
import { routeValidationOf } from '../validation.decorator';
import type { BodyMode, ValidationOptions } from '../validation.options';
import { requestInput } from './request-input';
import type { ValidatedParameter } from './validated-parameters';

/** What validation needs of the app. */
export interface ValidationEnvironment {
  readonly options: { validation?: ValidationOptions; limits?: Partial<Limits>; timezone?: string };
  /** A parameter's pipes, from the outermost to its own. The global ones are complete only once the app starts. */
  pipesOf(route: Route, own: readonly unknown[]): unknown[];
}

export type PartValidator = (request: PlatformRequest) => ValidationResult | Promise<ValidationResult>;

/** A part of the request and its DTO. A body that is read without `@Body()` has no pipes. */
export type InputPart = Omit<ValidatedParameter, 'index' | 'pipes'> & {
  readonly pipes?: readonly unknown[] | undefined;
};

/** The validation of one part of a request. */
export interface InputPlan extends InputPart {
  /** The module's options, then those of the nearest `ValidationPipe`, then the route's. */
  settings(): PlanSettings;
  createValidator(): PartValidator;
  /** The part as it was sent, and how its values are written. */
  read(request: PlatformRequest): [input: unknown, encoding: InputEncoding];
  /** A validator with the same settings, for an object anywhere in the part. */
  validatorOf(dto: Class<object>, mode: BodyMode): Validator;
  /** Keeps the app's `ValidationPipe`s from validating a value again. */
  markValidated(value: object): void;
}

export function planInput(route: Route, part: InputPart, environment: ValidationEnvironment): InputPlan {
  const { source, key, mode } = part;
  const { options } = environment;
  const validationPipes = () =>
    part.pipes ? environment.pipesOf(route, part.pipes).filter((pipe) => pipe instanceof ValidationPipe) : [];
  let isPiped = false;

  function settings(): PlanSettings {
    const nearest = validationPipes().at(-1);
    const merged = { ...options.validation, ...(nearest && settingsOfPipe(nearest)), ...routeValidationOf(route) };
    // The rest of a query may belong to a list, or to another parameter.
    const forbidNonWhitelisted = source === 'body' && merged.forbidNonWhitelisted;
    return { ...merged, forbidNonWhitelisted, mode, timeZone: options.timezone ?? 'UTC' };
  }

  function read(request: PlatformRequest): [unknown, InputEncoding] {
    const [input, encoding] = requestInput(request, source);
    return [key === undefined ? input : ownProperty(input, key), encoding];
  }

  function validatorWith(dto: Class<object>, own: ValidatorSettings): Validator {
    // A second pass would run transforms and database validators twice, and refuse what `@ApiField` and the mode allow.
    const pipes = validationPipes();
    pipes.forEach(skipValidatedValues);
    isPiped = pipes.length > 0;
    return createValidator(dto, { ...settings(), limits: { ...defaultLimits, ...options.limits }, ...own });
  }

  return {
    ...part,
    settings,
    read,
    createValidator() {
      const validate = validatorWith(part.dto, { key });
      return (request) => validate(...read(request));
    },
    validatorOf: (dto, ownMode) => validatorWith(dto, { mode: ownMode }),
    markValidated(value) {
      if (isPiped) markValidated(value);
    },
  };
}

function settingsOfPipe(pipe: ValidationPipe): Partial<PlanSettings> {
  const { whitelist = false, forbidNonWhitelisted, ...options } = pipeOptionsOf(pipe);
  return { ...options, whitelist, ...(whitelist && forbidNonWhitelisted && { forbidNonWhitelisted }) };
}

function ownProperty(input: unknown, key: string): unknown {
  return input && Object.hasOwn(input, key) ? (input as Record<string, unknown>)[key] : undefined;
}
