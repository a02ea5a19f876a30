import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { toHttpException } from '../http/to-http-exception';
import { DeclarationError, RequestError } from '../query/errors/errors';
import type { Class } from '../query/fields/contract';
import { markAnnotated } from '../routes/route';
import { LIST, type ListOptions } from './list-declaration';
import { readListRequest, refusingIssues } from './list-request';

const listQueryParameter = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const list = readListRequest(context);
  if (!list)
    throw new DeclarationError(
      context.getClass().name,
      '@List is unknown to the app',
      'Import ApivalkModule.forRoot(), and do not rebind handlers',
    );
  const issues = refusingIssues(list);
  if (issues.length > 0) throw toHttpException(RequestError.invalid(...issues));
  return list.query;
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
export function List<T>(dto: Class<T>, options: ListOptions<T> = {}): ParameterDecorator {
  return (prototype, key, index) => {
    const handler = Reflect.get(prototype, key!) as object;
    if (Reflect.hasOwnMetadata(LIST, handler)) {
      throw new DeclarationError(
        `${prototype.constructor.name}.${String(key)}`,
        'it has two @List parameters',
        'Keep one',
      );
    }
    Reflect.defineMetadata(LIST, { dto, options }, handler);
    markAnnotated(handler);
    listQueryParameter()(prototype, key, index);
  };
}
