import { RequestMethod } from '@nestjs/common';
import { paginationOfClasses } from '../contract/merge-pagination';
import { routeArgumentsOf } from '../platform/nest/route-arguments';
import { DeclarationError } from '../query/errors/errors';
import type { Class } from '../query/fields/contract';
import type { Route } from '../routes/route';
import { defineList } from '../syntaxes/define-list';
import type { BaseListOptions, ModuleListOptions } from '../syntaxes/list-options';
import type { ListDefinition } from '../syntaxes/syntax';
import { routeValidationOf } from '../validation/validation.decorator';
import { listDeclarations, paginateDeclarations } from './list-declaration';

export interface ListPlan {
  readonly definition: ListDefinition;
  readonly lenient: boolean;
  /**
   * Set if a form in the body adds to the URL's parameters. `allowsOthers` tells whether the handler can read bodies of
   * other types.
   */
  readonly form: { readonly allowsOthers: boolean } | undefined;
}

/** Returns `undefined` for a route without a `@List`. */
export function planList(route: Route, module: ModuleListOptions): ListPlan | undefined {
  const [declaration] = listDeclarations.of(route).handler;
  if (!declaration) return undefined;
  const { dto, options } = declaration;
  if (typeof dto !== 'function')
    throw new DeclarationError(
      route.label,
      '@List needs a DTO class',
      'If it has one, a circular import has left it undefined',
    );

  const parameters = routeArgumentsOf(route);
  // Compared by name, because Nest 11 has no `RequestMethod.QUERY`.
  const readsForm = RequestMethod[route.method] === 'QUERY' && !parameters.some(({ source }) => source === 'body');
  return {
    definition: defineRouteList(route, dto, module, options),
    lenient: options.lenient ?? false,
    form: readsForm ? { allowsOthers: parameters.some(({ isRaw }) => isRaw) } : undefined,
  };
}

/** Resolves a list under the `@Paginate` of a route's controller and handler. */
export function defineRouteList(
  route: Route,
  dto: Class,
  module: ModuleListOptions,
  options: BaseListOptions,
): ListDefinition {
  const layers = [paginationOfClasses([route.controller]), paginateDeclarations.of(route).handler[0], options];
  const list = defineList(dto, module, layers, route.label);
  // If a resource's writes escape HTML, its list must filter by the escaped text too.
  const escapesHtml = [route.key, 'create', 'update', 'replace'].some((key) => {
    const validation = routeValidationOf({ controller: route.controller, key });
    return validation && validation.escapeHtml;
  });
  return escapesHtml ? { ...list, settings: { ...list.settings, escapesHtml } } : list;
}
