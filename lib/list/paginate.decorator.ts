import { declareOnClass } from '../contract/declarations';
import type { Class } from '../query/fields/contract';
import type { PaginateOptions } from '../query/paging/paginate-options';
import { paginateDeclarations } from './list-declaration';

/**
 * Sets the paging of a DTO's lists, a controller's, or one handler's. For each option the nearest wins: handler,
 * controller, DTO, module.
 *
 * @example
 * ```ts
 * @Paginate({ strategy: 'cursor', defaultLimit: 50 })
 * ```
 */
export function Paginate(options: PaginateOptions = {}): ClassDecorator & MethodDecorator {
  return (target: object, key?: string | symbol, descriptor?: PropertyDescriptor) => {
    if (descriptor) paginateDeclarations.add(options, target, key, descriptor);
    else declareOnClass(target as Class, { kind: 'paginate', options });
  };
}
