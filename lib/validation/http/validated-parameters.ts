import { RequestMethod, ValidationPipe } from '@nestjs/common';
import { PARAMTYPES_METADATA } from '@nestjs/common/constants';
import { contractOf } from '../../contract/contract-of';
import { routeArgumentsOf, sourceOf, type RouteArgument, type Source } from '../../platform/nest/route-arguments';
import type { Class } from '../../query/fields/contract';
import type { Route } from '../../routes/route';
import { routeValidationOf } from '../validation.decorator';
import type { BodyMode } from '../validation.options';

export interface ValidatedParameter {
  readonly index: number;
  readonly source: Source;
  /** `customer`, for `@Body('customer')`. */
  readonly key: string | undefined;
  readonly dto: Class<object>;
  /** Only a body has one. `acceptsField` tells which fields it takes. */
  readonly mode: BodyMode | undefined;
  readonly pipes: readonly unknown[];
}

/** The `@Body()`, `@Query()` and `@Param()` parameters of a route whose class declares fields. */
export function validatedParameters(route: Route): ValidatedParameter[] {
  const options = routeValidationOf(route);
  if (!options) return [];
  const replaces = route.method === RequestMethod.PUT || route.method === RequestMethod.PATCH;
  const { mode = replaces ? 'replace' : 'create' } = options;
  const types = Reflect.getMetadata(PARAMTYPES_METADATA, route.controller.prototype as object, route.key) as
    unknown[] | undefined;

  return routeArgumentsOf(route)
    .flatMap(([name, argument]): ValidatedParameter[] => {
      const { index, data, pipes = [] } = argument;
      const source = sourceOf(name);
      const dto = types?.[index] as Class<object> | undefined;
      if (!source || typeof dto !== 'function' || isReadByOthers(source, argument)) return [];
      if (contractOf(dto).fields.size === 0) return [];
      return [
        { index, source, key: (data as string) || undefined, dto, mode: source === 'body' ? mode : undefined, pipes },
      ];
    })
    .sort((a, b) => a.index - b.index);
}

/** In `@Param('id', UserByIdPipe) user: User`, the class is what a pipe makes, not what the client sends. */
function isReadByOthers(source: Source, { data, pipes = [], schema }: RouteArgument): boolean {
  if (schema !== undefined || (data && source === 'params')) return true;
  return pipes.some((pipe) =>
    pipe instanceof ValidationPipe
      ? Reflect.get(pipe, 'expectedType') !== undefined
      : Boolean(data) && pipe !== ValidationPipe,
  );
}
