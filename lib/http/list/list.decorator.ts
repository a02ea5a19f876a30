import { createParamDecorator, UseInterceptors, type ExecutionContext } from '@nestjs/common';
import type { Class } from '../../query/contract';
import { DeclarationError, RequestError } from '../../query/errors';
import type { PlatformRequest } from '../platform';
import { markAnnotated } from '../route';
import { toHttpException } from '../to-http-exception';
import { LIST, type ListRouteOptions } from './list-declaration';
import { listIssuesOf, listRequestOf } from './list-request';
import { ListInterceptor } from './list.interceptor';

const listQueryParameter = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const request = context.switchToHttp().getRequest<PlatformRequest>();
  const issues = listIssuesOf(request);
  if (issues.length > 0) throw toHttpException(RequestError.invalid(...issues));
  return listRequestOf(request)?.query;
});

/**
 * Gives a handler the checked `ListQuery` of its request, writes the `Page` that it returns, and documents both.
 *
 * @example
 * ```ts
 * @Get()
 * list(@List(AnimalDto) query: ListQuery<AnimalDto>) {
 *   return fromTypeOrm(this.animals).list(query);
 * }
 * ```
 */
export function List<T>(dto: Class<T>, options: ListRouteOptions<T> = {}): ParameterDecorator {
  return (prototype, key, index) => {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, key!)!;
    const handler = descriptor.value as object;
    if (Reflect.hasOwnMetadata(LIST, handler)) {
      throw new DeclarationError(
        `${prototype.constructor.name}.${String(key)}`,
        'it has two @List parameters',
        'Keep one',
      );
    }
    Reflect.defineMetadata(LIST, { dto, options }, handler);
    markAnnotated(handler);
    UseInterceptors(ListInterceptor)(prototype, key!, descriptor);
    listQueryParameter()(prototype, key, index);
  };
}
