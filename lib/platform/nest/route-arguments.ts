import type { ExecutionContext } from '@nestjs/common';
import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import type { Route } from '../../routes/route';

/** Nest's record of one parameter decorator. */
export interface RouteArgument {
  readonly index: number;
  readonly data?: unknown;
  readonly pipes?: readonly unknown[];
  readonly schema?: unknown;
  readonly factory?: (data: never, context: ExecutionContext) => unknown;
}

export type Source = 'body' | 'query' | 'params';

/** By the number that starts a record's key. */
const sources: Record<string, Source | undefined> = { 3: 'body', 4: 'query', 5: 'params' };

export function routeArgumentsOf({ controller, key }: Route): [name: string, argument: RouteArgument][] {
  return Object.entries(
    (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, key) ?? {}) as Record<string, RouteArgument>,
  );
}

export function sourceOf(name: string): Source | undefined {
  return sources[name.split(':', 1)[0]!];
}
