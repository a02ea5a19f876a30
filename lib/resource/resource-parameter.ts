import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { exchangeOf } from '../pipeline/exchange';
import { routeArgumentsOf, type RouteArgument } from '../platform/nest/route-arguments';
import { DeclarationError } from '../query/errors/errors';
import type { Route } from '../routes/route';

type Name = 'id' | 'input' | 'context';

const NAME = Symbol('apivalk resource parameter');

const parameter = createParamDecorator((data: { [NAME]: Name }, context: ExecutionContext) => {
  const request = context.getArgByIndex<PlatformRequest>(0);
  const exchange = exchangeOf(request);
  const { call } = exchange;
  if (!call)
    throw new DeclarationError(
      context.getClass().name,
      '@Resource is unknown to the app',
      'Import ApivalkModule.forRoot()',
    );
  if (data[NAME] !== 'input') return data[NAME] === 'id' ? call.url.id : call.context;
  return Promise.resolve(exchange.validatedInput(request).values).then((values) => values.at(-1));
});

export function ResourceParameter(name: Name): ParameterDecorator {
  return parameter({ [NAME]: name });
}

/** The parameter decorators that an override declares itself. They take precedence over the resource's. */
export function ownDecoratorsOf(route: Pick<Route, 'controller' | 'key'>): RouteArgument[] {
  return routeArgumentsOf(route).filter(({ data }) => !(NAME in Object(data)));
}
