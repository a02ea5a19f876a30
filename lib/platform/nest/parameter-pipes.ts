import type { PipeTransform } from '@nestjs/common';
import type { ControllerMethod } from './metadata';
import { argumentRecordsOf, routeArgumentsOf, setArgumentRecords, type RouteArgument } from './route-arguments';

/** Makes a pipe the last one of the parameters that pass a test, and takes it from the others. `@UsePipes` cannot choose. */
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
