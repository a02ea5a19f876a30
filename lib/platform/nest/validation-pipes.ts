import { ValidationPipe, type ArgumentMetadata } from '@nestjs/common';
import type { PlanSettings } from '../../validation/plan/plan-settings';

const validated = new WeakSet<object>();
const adopted = new WeakSet<ValidationPipe>();

/** Tells the adopted pipes that this value needs nothing more. */
export function markValidated(value: object): void {
  validated.add(value);
}

/**
 * Takes over from the `ValidationPipe`s on a parameter, and gives the options of the nearest. A second pass would run
 * transforms and database validators twice, and would refuse what `@ApiField` and the mode allow.
 */
export function adoptValidationPipes(pipes: readonly unknown[]): Partial<PlanSettings> | undefined {
  const found = pipes.filter((pipe) => pipe instanceof ValidationPipe);
  for (const pipe of found) {
    // A subclass with a `transform` of its own may do more than validate.
    if (adopted.has(pipe) || pipe.transform !== ValidationPipe.prototype.transform) continue;
    const transform = pipe.transform.bind(pipe);
    pipe.transform = (value: object, metadata: ArgumentMetadata) =>
      validated.has(value) ? Promise.resolve(value) : transform(value, metadata);
    adopted.add(pipe);
  }
  const nearest = found.at(-1) as { validatorOptions: Partial<PlanSettings>; transformOptions?: object } | undefined;
  if (!nearest) return undefined;
  const { whitelist = false, forbidNonWhitelisted, ...options } = nearest.validatorOptions;
  return {
    ...options,
    whitelist,
    ...(whitelist && forbidNonWhitelisted && { forbidNonWhitelisted }),
    transformOptions: nearest.transformOptions,
  };
}
