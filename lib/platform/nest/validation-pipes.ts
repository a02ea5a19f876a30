import { ValidationPipe, type ArgumentMetadata, type ValidationPipeOptions } from '@nestjs/common';
import { trickFailed } from '../trick-failed';

// A ValidationPipe keeps its options in protected fields, and cannot be told to skip one parameter.

interface PipeFields {
  readonly validatorOptions: ValidationPipeOptions;
  readonly transformOptions?: ValidationPipeOptions['transformOptions'];
  readonly expectedType?: unknown;
}

// A pipe gets a value but no request, so validated values are remembered by identity.
const validated = new WeakSet<object>();

/** Marks a value as validated, so that the pipes patched by `skipValidatedValues` skip it. */
export function markValidated(value: object): void {
  validated.add(value);
}

export function pipeOptionsOf(pipe: ValidationPipe): ValidationPipeOptions {
  const { validatorOptions, transformOptions, expectedType } = pipe as unknown as PipeFields;
  if (typeof validatorOptions !== 'object')
    throw trickFailed('@nestjs/common', "a ValidationPipe's options cannot be read");
  return {
    ...validatorOptions,
    transformOptions,
    ...(expectedType !== undefined && { expectedType: expectedType as never }),
  };
}

/** Makes a pipe return the values marked by `markValidated` unchanged. */
export function skipValidatedValues(pipe: ValidationPipe): void {
  // A subclass with a `transform` of its own may do more than validate. The functions cannot be compared, since a
  // tracer's proxy hands out wrappers.
  let owner: object | null = pipe;
  while (owner && !Object.hasOwn(owner, 'transform')) owner = Reflect.getPrototypeOf(owner);
  if (owner !== ValidationPipe.prototype) return;

  pipe.transform = (value: object, metadata: ArgumentMetadata) =>
    validated.has(value) ? Promise.resolve(value) : ValidationPipe.prototype.transform.call(pipe, value, metadata);
}
