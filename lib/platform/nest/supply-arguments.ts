import { CUSTOM_ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { overrideProperty } from '../override-property';
import type { ControllerMethod } from './metadata';
import {
  argumentRecordsOf,
  routeArgumentsOf,
  setArgumentRecords,
  type ArgumentRecord,
  type RequestPart,
} from './route-arguments';

/** A `@Body()`, `@Query()` or `@Param()` parameter. `key` is `customer` for `@Body('customer')`. */
export interface SuppliedArgument {
  readonly index: number;
  readonly source: RequestPart;
  readonly key: string | undefined;
}

/** The values of one request's parameters, in their order. */
export interface Supply {
  readonly values: readonly unknown[] | Promise<readonly unknown[]>;
  restoreRequest?: (() => void) | undefined;
}

/** Returns `undefined` to leave the parameters as Nest reads them. `isFirst` marks a request's first call. */
export type Supplier = (request: never, isFirst: boolean) => Supply | undefined;

/**
 * Makes Nest take some parameters' values from `supplier`, after the guards and interceptors and before all pipes.
 *
 * No extension point does this. A pipe is not given the request, and sees one parameter at a time. An interceptor could
 * only replace `request.body` and `request.query` permanently, and for all parameters alike. A custom parameter would
 * show the app's pipes the type `custom`, so pipes that look for `body` would be skipped.
 *
 * Nest reads a handler's parameters synchronously, in the order of their records. So each parameter keeps its own
 * record, and a step before it puts the value where Nest looks. The last step restores the request.
 */
export function supplyArguments(
  method: Omit<ControllerMethod, 'handler'>,
  supplied: readonly SuppliedArgument[],
  supplier: Supplier,
): void {
  // Another app, or a parent controller, may have added its steps already.
  const present = argumentRecordsOf(method);
  const declared = routeArgumentsOf(method);
  if (supplied.length === 0 && declared.length === Object.keys(present).length) return;

  const records: Record<string, ArgumentRecord> = {};
  function addStep(name: string | number, step: (request: never) => void): void {
    records[`apivalk-${name}${CUSTOM_ROUTE_ARGS_METADATA}:-1`] = {
      index: -1,
      pipes: [],
      factory: (_data, context) => step(context.getArgByIndex<never>(0)),
    };
  }

  supplied.forEach((argument, position) => {
    addStep(position, (request) => putValue(request, argument, position, supplier(request, position === 0)));
    const { name } = declared.find(({ index, source }) => index === argument.index && source)!;
    records[name] = present[name]!;
  });
  if (supplied.length > 0) addStep('end', (request) => supplier(request, false)?.restoreRequest?.());
  for (const { name } of declared) records[name] ??= present[name]!;
  setArgumentRecords(method, records);
}

function putValue(
  request: object,
  { source, key }: SuppliedArgument,
  position: number,
  supply: Supply | undefined,
): void {
  if (!supply) return;
  const { values } = supply;
  // Nest waits for a parameter that is a promise, and runs none of its pipes if that rejects.
  const value = values instanceof Promise ? values.then((settled) => settled[position]) : values[position];
  supply.restoreRequest?.();
  supply.restoreRequest = overrideProperty(request, source, key === undefined ? value : { [key]: value });
}
