import type { Route } from './route';

export interface CoverageSettings {
  readonly appliesTo?: string;
}

/** Whether the module's options reach this route. */
export function isCovered(route: Route, { appliesTo }: CoverageSettings): boolean {
  return appliesTo !== 'annotated' || route.annotated;
}
