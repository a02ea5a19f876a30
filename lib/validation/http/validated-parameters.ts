import { RequestMethod, ValidationPipe } from '@nestjs/common';
import { contractOf } from '../../contract/contract-of';
import { parameterTypesOf } from '../../platform/nest/metadata';
import { routeArgumentsOf, type RouteArgument } from '../../platform/nest/route-arguments';
import type { SuppliedArgument } from '../../platform/nest/supply-arguments';
import { pipeOptionsOf } from '../../platform/nest/validation-pipes';
import type { Class } from '../../query/fields/contract';
import type { Route } from '../../routes/route';
import { routeValidationOf } from '../validation.decorator';
import type { BodyMode } from '../validation.options';

export interface ValidatedParameter extends SuppliedArgument {
  readonly dto: Class<object>;
  /** Only a body has a mode. `acceptsField` tells which fields the mode takes. */
  readonly mode: BodyMode | undefined;
  readonly pipes: readonly unknown[];
}

/** The `@Body()`, `@Query()` and `@Param()` parameters of a route whose class declares fields. */
export function validatedParameters(route: Route): ValidatedParameter[] {
  const options = routeValidationOf(route);
  if (!options) return [];
  const replaces = route.method === RequestMethod.PUT || route.method === RequestMethod.PATCH;
  const { mode = replaces ? 'replace' : 'create' } = options;
  const types = parameterTypesOf(route);

  return routeArgumentsOf(route)
    .flatMap((argument): ValidatedParameter[] => {
      const { index, source, data, pipes = [] } = argument;
      const dto = types?.[index] as Class<object> | undefined;
      if (!source || typeof dto !== 'function' || isReadByOthers(argument)) return [];
      if (contractOf(dto).fields.size === 0) return [];
      return [
        { index, source, key: (data as string) || undefined, dto, mode: source === 'body' ? mode : undefined, pipes },
      ];
    })
    .sort((a, b) => a.index - b.index);
}

/** In `@Param('id', UserByIdPipe) user: User`, the class is what a pipe makes, not what the client sends. */
function isReadByOthers(argument: RouteArgument): boolean {
  const { source, data, pipes = [] } = argument;
  if (hasOwnSchema(argument) || (data && source === 'params')) return true;
  return Boolean(data) && pipes.some((pipe) => pipe !== ValidationPipe && !(pipe instanceof ValidationPipe));
}

/** Whether a parameter names what validates it, with `{ schema }` or a `ValidationPipe`'s `expectedType`. */
export function hasOwnSchema({ schema, pipes = [] }: RouteArgument): boolean {
  return (
    schema !== undefined ||
    pipes.some((pipe) => pipe instanceof ValidationPipe && pipeOptionsOf(pipe).expectedType !== undefined)
  );
}

/** A parameter whose type is unknown at run time cannot be validated, whatever the source code says. */
export function untypedParameterWarnings(route: Route): string[] {
  if (!routeValidationOf(route)) return [];
  const types = parameterTypesOf(route);
  const isUntyped = (argument: RouteArgument) =>
    argument.source &&
    (argument.source === 'body' || !argument.data) &&
    !isReadByOthers(argument) &&
    !types?.[argument.index];
  if (!routeArgumentsOf(route).some(isUntyped)) return [];
  return [
    `${route.label} has a parameter whose type is unknown at run time, so it is not validated. Compile with emitDecoratorMetadata and look for a circular import, or add @Validation(false).`,
  ];
}
