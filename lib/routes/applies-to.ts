import { DeclarationError } from '../query/errors/errors';
import type { Route } from './route';

/** The module option that says which routes the module applies to. */
export interface AppliesToOptions {
  /**
   * Which routes get the module's validation, body parsing, error format and locale. With `'annotated'`, a route
   * behaves as it does without the module, unless its handler, parameters or controller have one of this package's
   * decorators.
   *
   * @default 'all'
   */
  appliesTo?: 'all' | 'annotated';
}

export function appliesToAll({ appliesTo = 'all' }: AppliesToOptions): boolean {
  if (appliesTo === 'all' || appliesTo === 'annotated') return appliesTo === 'all';
  throw new DeclarationError('ApivalkModule', `appliesTo is "${String(appliesTo)}"`, "Use 'all' or 'annotated'");
}

/** Whether the module's options reach a route. */
export function appliesTo(route: Route, options: AppliesToOptions): boolean {
  return appliesToAll(options) || route.annotated;
}
