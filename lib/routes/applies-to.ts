import { DeclarationError } from '../query/errors/errors';
import type { Route } from './route';

export interface AppliesToOptions {
  /**
   * The routes that get validation, body reading, our errors and a locale. With `'annotated'`, a route that has none
   * of our decorators, on its handler, parameters or controller, behaves as it does without the module.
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
