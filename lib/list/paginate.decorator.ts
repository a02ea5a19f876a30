import { declareOnClass } from '../contract/declarations';
import type { Class } from '../query/fields/contract';
import type { PaginateOptions } from '../query/paging/paginate-options';
import { paginateDeclarations } from './list-declaration';

/**
 * Sets the pagination options on a DTO, a controller or a handler. For each option, the handler overrides the
 * controller, which overrides the DTO, which overrides the module.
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
