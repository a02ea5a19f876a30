import {
  Inject,
  Injectable,
  NotFoundException,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { ContextIdFactory, ModuleRef } from '@nestjs/core';
import { catchError, from, map, mergeMap, type Observable } from 'rxjs';
import type { PlatformRequest, PlatformResponse } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { exchangeOf } from '../pipeline/exchange';
import { RequestError } from '../query/errors/errors';
import { checkVersion } from './check-version';
import { isWrite } from './operations';
import { readUrl } from './read-url';
import { ResourceCall } from './resource-call';
import { ResourceRoutes, type Served } from './resource-routes';
import { writeRecord } from './write-record';

/** Reads the URL before a resource's method, and writes its record afterwards. `@Resource` attaches it. */
@Injectable()
export class ResourceInterceptor implements NestInterceptor {
  constructor(
    @Inject(ResourceRoutes) private readonly routes: ResourceRoutes,
    @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    const served = this.routes.serving(context);
    // Another app, with another syntax, has turned PUT on for the same class.
    if (!served) throw new NotFoundException();
    const [request, response] = context.getArgs<[PlatformRequest, PlatformResponse]>();
    const { resource, isOverridden } = served;
    const call = begin(served, request);

    const isConditional = isWrite(resource.operation) && resource.takesId && call.versionsFor(call.url.id);
    const handled =
      isOverridden && isConditional && call.url.issues.length === 0
        ? from(this.controllerOf(served, request).then((controller) => checkVersion(controller, resource, call))).pipe(
            mergeMap(() => next.handle()),
          )
        : next.handle();
    return handled.pipe(
      map((result: unknown) =>
        resource.operation === 'list' ? result : writeRecord(resource, call, result, request, response),
      ),
      catchError((error) => {
        throw toHttpException(error);
      }),
    );
  }

  private controllerOf({ instance, resource }: Served, request: PlatformRequest): Promise<object> {
    if (instance) return Promise.resolve(instance);
    return this.moduleRef.resolve<object>(resource.route.controller, ContextIdFactory.getByRequest(request));
  }
}

function begin({ resource, readInput }: Served, request: PlatformRequest): ResourceCall {
  const { syntax } = resource.list;
  exchangeOf(request).reshapeError = syntax.error?.bind(syntax);
  try {
    const url = readUrl(resource, request);
    if (!readInput && url.issues.length > 0) throw RequestError.invalid(...url.issues);
    return new ResourceCall(request, url, resource.id, () => readInput?.(request, url));
  } catch (error) {
    throw toHttpException(error);
  }
}
