import { Body, HttpCode, Post, Query, RequestMethod, UseInterceptors } from '@nestjs/common';
import { RouteParamsFactory } from '@nestjs/core/router/route-params-factory';
import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context';
import { trickFailed } from '../trick-failed';
import { enhancersOn, httpCodeOf, pathsOf, requestMethodOf } from './metadata';
import { routeArgumentsOf } from './route-arguments';
import { supplyArguments } from './supply-arguments';

const interceptor = { intercept: () => undefined as never };

function probeMethod() {
  class Probe {
    @Post('path')
    @HttpCode(202)
    @UseInterceptors(interceptor)
    handle(this: void, @Body() _body: unknown, @Query('key') _supplied: unknown, @Query('key') _asSent: unknown) {}
  }
  return { controller: Probe, key: 'handle', handler: Probe.prototype.handle };
}

export function checkNestMetadata(): void {
  const method = probeMethod();
  const { handler } = method;
  const works =
    requestMethodOf(handler) === RequestMethod.POST &&
    pathsOf(handler)[0] === 'path' &&
    httpCodeOf(handler) === 202 &&
    enhancersOn('interceptors', handler).includes(interceptor) &&
    routeArgumentsOf(method).find(({ index }) => index === 0)?.source === 'body';
  if (!works) throw trickFailed('@nestjs/common', 'its decorators cannot be read');
}

/**
 * Checks `supplyArguments`: has Nest's router read the parameters of a fake request, and compares what the handler
 * would get.
 */
export async function checkSuppliedArguments(): Promise<void> {
  const method = probeMethod();
  const supply = { values: ['valid body', 'valid query'] };
  const supplied = [
    { index: 0, source: 'body', key: undefined },
    { index: 1, source: 'query', key: 'key' },
  ] as const;
  supplyArguments(method, supplied, () => supply);

  const request = { body: 'body', query: { key: 'query' } };
  const received: unknown[] = [];
  const consequence = 'validated values would not reach their handlers';
  try {
    const pipes = { setModuleContext: () => undefined, createConcreteContext: () => [] };
    const router = Reflect.construct(RouterExecutionContext, [
      new RouteParamsFactory(),
      pipes,
    ]) as RouterExecutionContext;
    const metadata = router.getMetadata(
      new method.controller(),
      method.handler as never,
      method.key,
      '',
      RequestMethod.POST,
      'http',
    );
    await router.createPipesFn([], metadata.getParamsMetadata(''))?.(received, request, {}, () => undefined);
  } catch (cause) {
    throw Object.assign(trickFailed('@nestjs/core', consequence), { cause });
  }
  if ([...received, request.body].join() !== 'valid body,valid query,query,body')
    throw trickFailed('@nestjs/core', consequence);
}
