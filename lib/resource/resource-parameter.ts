import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { routeArgumentsOf } from '../platform/nest/route-arguments';
import type { Route } from '../routes/route';
import { callOf } from './resource-call';

type Name = 'id' | 'input' | 'context';

const NAME = Symbol('apivalk resource parameter');

const parameter = createParamDecorator((data: { [NAME]: Name }, context: ExecutionContext) => {
  const call = callOf(context.getArgByIndex(0))!;
  return data[NAME] === 'id' ? call.url.id : data[NAME] === 'input' ? call.readInput() : call.context;
});

export function ResourceParameter(name: Name): ParameterDecorator {
  return parameter({ [NAME]: name });
}

/** Whether an override has put a decorator of its own on a parameter, which then wins. Without `at`, on any. */
export function hasOwnDecorator(route: Pick<Route, 'controller' | 'key'>, at?: number): boolean {
  return routeArgumentsOf(route as Route).some(
    ([, { index, data }]) => index === (at ?? index) && !(NAME in Object(data)),
  );
}
