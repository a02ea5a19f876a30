import type { ExecutionContext, Type } from '@nestjs/common';
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import type { ControllerMethod } from './metadata';

// Nest has no public way to ask which decorators a handler's parameters have.

type Method = Omit<ControllerMethod, 'handler'>;

/** Nest's record of one parameter decorator. */
export interface ArgumentRecord {
  readonly index: number;
  readonly data?: unknown;
  readonly pipes?: readonly unknown[];
  readonly schema?: unknown;
  readonly factory?: (data: never, context: ExecutionContext) => unknown;
}

/** The property of the request that `@Body()`, `@Query()` or `@Param()` reads. */
export type RequestPart = 'body' | 'query' | 'params';

export interface RouteArgument extends ArgumentRecord {
  /** The key of its record. */
  readonly name: string;
  readonly source: RequestPart | undefined;
  /** Whether it is `@Req()` or `@RawBody()`, through which a handler can read any body. */
  readonly isRaw: boolean;
}

const sources: Record<number, RequestPart | undefined> = {
  [RouteParamtypes.BODY]: 'body',
  [RouteParamtypes.QUERY]: 'query',
  [RouteParamtypes.PARAM]: 'params',
};
const raw: readonly number[] = [RouteParamtypes.REQUEST, RouteParamtypes.RAW_BODY];

/** A handler's decorated parameters. A record's key starts with the number of its decorator. */
export function routeArgumentsOf(method: Method): RouteArgument[] {
  return Object.entries(argumentRecordsOf(method))
    .filter(([, { index }]) => index >= 0)
    .map(([name, record]) => {
      const type = Number(name.split(':', 1)[0]);
      return { ...record, name, source: sources[type], isRaw: raw.includes(type) };
    });
}

export function argumentRecordsOf({ controller, key }: Method): Readonly<Record<string, ArgumentRecord>> {
  return (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, key) ?? {}) as Record<string, ArgumentRecord>;
}

export function setArgumentRecords({ controller, key }: Method, records: Record<string, ArgumentRecord>): void {
  Reflect.defineMetadata(ROUTE_ARGS_METADATA, records, controller, key);
}

/** Gives one method the parameter decorators and types of another. */
export function copyParameters(controller: Type, from: string, to: string): void {
  for (const [key, target] of [
    [ROUTE_ARGS_METADATA, controller],
    [PARAMTYPES_METADATA, controller.prototype as object],
  ] as const) {
    const value: unknown = Reflect.getMetadata(key, target, from);
    if (value) Reflect.defineMetadata(key, value, target, to);
  }
}
