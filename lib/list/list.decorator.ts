import { createParamDecorator, type ExecutionContext, type Type } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { exchangeOf } from '../pipeline/exchange';
import { DeclarationError } from '../query/errors/errors';
import type { Class } from '../query/fields/contract';
import { markAnnotated } from '../routes/route-declarations';
import { listDeclarations, type ListOptions } from './list-declaration';

const listQueryParameter = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const { plan, query } = exchangeOf(context.getArgByIndex<PlatformRequest>(0));
  if (plan?.list && query) return query;
  throw new DeclarationError(
    context.getClass().name,
    '@List is unknown to the app',
    'Import ApivalkModule.forRoot(), and repeat @List on an overriding method',
  );
});

/**
 * Injects the request's validated `ListQuery` into a handler. It also serializes the `Page` that the handler returns,
 * and documents both in OpenAPI.
 *
 * @example
 * ```ts
 * @Get()
 * list(@List(AnimalDto) query: ListQuery<AnimalDto>) {
 *   return fromTypeOrm(this.animals).list(query);
 * }
 * ```
 */
export function List<T>(dto: Class<T>, options: ListOptions<T> = {}): ParameterDecorator {
  return (prototype, key, index) => {
    if (listDeclarations.of({ controller: prototype.constructor as Type, key: key as string }).handler.length > 0) {
      throw new DeclarationError(
        `${prototype.constructor.name}.${String(key)}`,
        'it has two @List parameters',
        'Keep one',
      );
    }
    listDeclarations.add({ dto, options: options as ListOptions }, prototype, key);
    markAnnotated(prototype, key);
    listQueryParameter()(prototype, key, index);
  };
}
