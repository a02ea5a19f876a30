import { Injectable } from '@nestjs/common';
import type { DiscoveryService } from '@nestjs/core';
import type { Operator } from '../query/conditions/operators';
import { DeclarationError } from '../query/errors/errors';

/** The options of `@FilterOperator`: an `Operator` without its `where` method. */
export type OperatorDescription = Omit<Operator, 'where'>;

const OPERATOR = 'apivalk:operator';

/**
 * Declares a provider as a custom filter operator. Its `where` method works like that of an `Operator`, and can use
 * injected services.
 *
 * @example
 * ```ts
 * @FilterOperator({ name: 'about', types: ['integer'] })
 * class AboutOperator {
 *   where(value: number) {
 *     return { between: [value - 1, value + 1] };
 *   }
 * }
 * ```
 */
export function FilterOperator(
  description: OperatorDescription,
): (provider: new (...parameters: never[]) => Pick<Operator, 'where'>) => void {
  return (provider) => {
    Injectable()(provider);
    Reflect.defineMetadata(OPERATOR, description, provider);
  };
}

export function providedOperators(discovery: DiscoveryService): Operator[] {
  const wrappers = discovery.getProviders();
  // A class that two modules provide is one operator.
  return [...new Map(wrappers.map((wrapper) => [wrapper.metatype, wrapper]))].flatMap(([provider, wrapper]) => {
    const description = provider && (Reflect.getMetadata(OPERATOR, provider) as OperatorDescription | undefined);
    if (!description) return [];
    // The instance may not be constructed yet, so it is looked up at each use.
    const where: Operator['where'] = (value, column) => {
      if (!wrapper.isDependencyTreeStatic())
        throw new DeclarationError(provider.name, 'an operator cannot be request-scoped', 'Inject only singletons');
      return (wrapper.instance as Operator).where(value, column);
    };
    return { ...description, where };
  });
}
