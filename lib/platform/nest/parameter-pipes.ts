import type { PipeTransform } from '@nestjs/common';
import type { ControllerMethod } from './metadata';
import { argumentRecordsOf, routeArgumentsOf, setArgumentRecords, type RouteArgument } from './route-arguments';

/**
 * Appends a pipe to the parameters that pass `test`, and removes it from the others. `@UsePipes` cannot pick
 * parameters.
 */
export function setParameterPipe(
  method: Omit<ControllerMethod, 'handler'>,
  pipe: PipeTransform,
  test: (argument: RouteArgument) => boolean,
): void {
  const changed = routeArgumentsOf(method).filter(
    (argument) => test(argument) !== Boolean(argument.pipes?.includes(pipe)),
  );
  if (changed.length === 0) return;
  const records = { ...argumentRecordsOf(method) };
  for (const { name, pipes = [] } of changed) {
    records[name] = {
      ...records[name]!,
      pipes: pipes.includes(pipe) ? pipes.filter((other) => other !== pipe) : [...pipes, pipe],
    };
  }
  setArgumentRecords(method, records);
}
