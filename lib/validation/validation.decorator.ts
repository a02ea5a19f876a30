import type { Route } from '../routes/route';
import { RouteDeclarations } from '../routes/route-declarations';
import type { BodyMode, ValidationOptions } from './validation.options';

/** The options of `@Validation`. */
export interface RouteValidationOptions extends ValidationOptions {
  /**
   * Which fields the body takes, and which of them are required.
   * @default 'replace' for PUT and PATCH, else 'create'
   */
  mode?: BodyMode;
  /** Escapes HTML in the strings of the body, query and path, after validation. @default false */
  escapeHtml?: boolean;
}

const declarations = new RouteDeclarations<{ readonly options: RouteValidationOptions | false }>('validation');

/**
 * Sets how a handler or a controller validates its body, query and path. `false` turns this module's validation off.
 *
 * @example
 * ```ts
 * @Patch(':id')
 * @Validation({ mode: 'update', escapeHtml: true })
 * update(@Body() changes: AnimalDto) {}
 * ```
 */
export function Validation(options: RouteValidationOptions | false = {}): ClassDecorator & MethodDecorator {
  return declarations.decorator(() => ({ options }));
}

/** The handler's options over the controller's. */
export function routeValidationOf(route: Pick<Route, 'controller' | 'key'>): RouteValidationOptions | false {
  const { controllers, handler } = declarations.of(route);
  const outer = controllers.findLast((records) => records.length > 0)?.[0]?.options;
  const inner = handler[0]?.options;
  return (inner ?? outer) === false ? false : { ...outer, ...inner };
}
