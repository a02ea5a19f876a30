import { markAnnotated, type Route } from '../routes/route';
import type { BodyMode, ValidationOptions } from './validation.options';

export interface RouteValidationOptions extends ValidationOptions {
  /** @default 'replace' for PUT and PATCH, else 'create' */
  mode?: BodyMode;
  /** Escapes HTML in the strings of the body, query and path, after validation. @default false */
  escapeHtml?: boolean;
}

const VALIDATION = 'apivalk:validation';

/**
 * Sets how a handler or a controller validates its body, query and path. `false` leaves them as Nest gives them.
 *
 * @example
 * ```ts
 * @Patch(':id')
 * @Validation({ mode: 'update', escapeHtml: true })
 * update(@Body() changes: AnimalDto) {}
 * ```
 */
export function Validation(options: RouteValidationOptions | false = {}): ClassDecorator & MethodDecorator {
  return (target: object, _key?: string | symbol, descriptor?: PropertyDescriptor) => {
    const owner = (descriptor?.value as object | undefined) ?? target;
    markAnnotated(owner);
    Reflect.defineMetadata(VALIDATION, options, owner);
  };
}

/** The handler's options over the controller's. */
export function routeValidationOf({ controller, handler }: Route): RouteValidationOptions | false {
  const [outer, inner] = [controller, handler].map(
    (owner) => Reflect.getMetadata(VALIDATION, owner) as RouteValidationOptions | false | undefined,
  );
  return (inner ?? outer) === false ? false : { ...outer, ...inner };
}
