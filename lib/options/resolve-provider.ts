import type { Type } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import { DeclarationError } from '../query/errors/errors';

/**
 * Returns an option's value, or its provider if the value is a class. Call it only once all providers are constructed.
 */
export function resolveProvider<T extends object>(where: string, value: T | Type<T>, moduleRef: ModuleRef): T {
  if (typeof value !== 'function') return value;
  try {
    return moduleRef.get<T>(value, { strict: false });
  } catch {
    throw new DeclarationError(
      where,
      `${value.name} is not a singleton provider`,
      'Add the class to the providers of a module, with the default scope, or pass an instance',
    );
  }
}
