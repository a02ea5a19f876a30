import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { catchError, from, map, mergeMap, type Observable } from 'rxjs';
import { describeError } from '../errors/describe-error';
import { readFormat } from '../export/formats';
import {
  isAbandoned,
  nodeResponse,
  requestTarget,
  setStatus,
  type PlatformRequest,
  type PlatformResponse,
} from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { listUrl } from '../list/list-url';
import { writePage } from '../list/write-page';
import { RequestError } from '../query/errors/errors';
import { outcomeUnknown, Unavailable } from '../query/errors/unavailable';
import { Page } from '../query/paging/page';
import type { Usage } from '../query/query-state';
import { Invalid } from '../query/values/invalid';
import { canView, checkBefore, needsChecks, viewStored } from '../resource/check-before';
import { readUrl } from '../resource/read-url';
import { ResourceCall } from '../resource/resource-call';
import type { ResourcePlan } from '../resource/resource-plan';
import { sourceOf } from '../resource/resource.controller';
import { writeRecord, writeRecords } from '../resource/write-record';
import { responseFor } from '../responses/plan-returns';
import { isSentAsItIs, writeReturns } from '../responses/write-returns';
import { hasNoBody } from '../routes/route-status';
import { readQuery } from '../syntaxes/read-query';
import { contextOf, exchangeOf, type Exchange } from './exchange';
import { pathPrefixOf } from './path-prefix';
import { needsInterceptor, validatesInput, type RoutePlan } from './route-plan';
import { runExport } from './run-export';

/** The methods whose reads can be cancelled once the client has disconnected. */
const SAFE_METHODS = ['GET', 'HEAD', 'QUERY'];

/**
 * The innermost interceptor of a list, a resource or a `@Returns`. It reads the URL before the handler, and writes the
 * page, the record or the copy afterwards, so the app's own interceptors and filters see plain bodies and
 * `HttpException`s. It has no state, since apps share handlers and so their interceptors.
 */
export class RouteInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    const [request, response] = context.getArgs<[PlatformRequest, PlatformResponse]>();
    const exchange = exchangeOf(request);
    const { plan } = exchange;
    if (!plan || !needsInterceptor(plan)) return next.handle();

    try {
      readRequest(plan, exchange, request, response);
    } catch (error) {
      throw toHttpException(error);
    }
    const checked = checkFirst(plan, exchange, request);
    if (plan.export) return runExport(plan, exchange, context, next, checked);
    let handled = checked ? from(checked).pipe(mergeMap(() => next.handle())) : next.handle();
    if (plan.resource?.action && plan.resource.takesId && !plan.returns)
      handled = handled.pipe(
        mergeMap(
          async (result: unknown) =>
            result ?? (await rowAfterAction(plan.resource!, exchange.call!, request, response)),
        ),
      );
    return handled.pipe(
      map((result: unknown) => writeResult(plan, exchange, result, request, response)),
      catchError((error) => {
        throw toHttpException(
          error instanceof Unavailable && exchange.call?.hasWritten ? outcomeUnknown(error) : error,
        );
      }),
    );
  }
}

function readRequest(plan: RoutePlan, exchange: Exchange, request: PlatformRequest, response: PlatformResponse): void {
  const { list, resource } = plan;
  // An outer interceptor may run the handler again.
  exchange.input = undefined;
  if (!list && !resource) return;
  const context = contextOf(request);
  exchange.syntax = (resource?.list ?? list!.definition).syntax;

  const prefix = pathPrefixOf(request, plan.pathPrefix);
  const target = list ? prefix + listUrl(list, request, exchange.queryBody) : '';
  const query = list && readQuery(list.definition, target, context);
  // A caller outside every scope is refused even if the handler fetches its own data.
  query?.scopeOf(query.state.contract);
  exchange.query = query;
  exchange.urlIssues = query && !list.lenient ? query.state.issues : [];

  if (resource) {
    const listed = query && resource.operation === 'list' ? { query, lenient: list.lenient } : undefined;
    const url = readUrl(resource, prefix + requestTarget(request), context, listed);
    const controller = resource.instance();
    exchange.call = new ResourceCall(
      context,
      request.headers['if-match'],
      url,
      resource.id,
      controller && sourceOf(controller),
    );
    exchange.urlIssues = listed ? url.issues : [...url.issues, ...exchange.urlIssues];
    if (listed) exchange.query = url.query;
  }
  if (plan.export) {
    const format = readFormat(target, plan.export.parameter);
    if (format instanceof Invalid) exchange.urlIssues = [...exchange.urlIssues, format.at(plan.export.parameter)];
    else exchange.format = format;
  }
  if (SAFE_METHODS.includes(request.method))
    for (const usage of usagesOf(exchange)) usage.hasClientLeft = isAbandoned.bind(undefined, request, response);
  if (exchange.urlIssues.length > 0 && !validatesInput(plan)) throw RequestError.invalid(...exchange.urlIssues);
}

function usagesOf({ query, call }: Exchange): Usage[] {
  return [query, call?.url.query].flatMap((each) => each?.state.usage ?? []);
}

/** A request whose URL has errors is refused by its validation, and needs no checks. */
function checkFirst(
  { resource }: RoutePlan,
  { call, urlIssues }: Exchange,
  request: PlatformRequest,
): Promise<void> | undefined {
  if (!resource || urlIssues.length > 0 || !needsChecks(resource, call!)) return undefined;
  const isSafe = SAFE_METHODS.includes(request.method);
  return resource.controllerFor(request).then((controller) => checkBefore(controller, resource, call!, isSafe));
}

/** Reads the row after an action. If the action has hidden the row from the caller, there is nothing to send. */
async function rowAfterAction(
  resource: ResourcePlan,
  call: ResourceCall,
  request: PlatformRequest,
  response: PlatformResponse,
): Promise<unknown> {
  const controller = await resource.controllerFor(request);
  if (hasNoBody(resource.status) || nodeResponse(response).headersSent || !canView(controller, resource))
    return undefined;
  return viewStored(controller, resource, call, call.url.id).catch((error: unknown) => {
    if (describeError(error).status === 404) return undefined;
    throw error instanceof Unavailable && !SAFE_METHODS.includes(request.method) ? outcomeUnknown(error) : error;
  });
}

function writeResult(
  { route, resource, returns }: RoutePlan,
  exchange: Exchange,
  result: unknown,
  request: PlatformRequest,
  response: PlatformResponse,
): unknown {
  const { call } = exchange;
  for (const { unshown, hasRun } of usagesOf(exchange)) if (unshown && !hasRun) throw unshown;
  if (resource?.bulk) return writeRecords(resource, resource.bulk.narrowedBy, call!, result as unknown[]);
  if (resource?.action && !returns && result === undefined && !nodeResponse(response).headersSent)
    return setStatus(response, 204);
  const sendsRecord = resource?.action
    ? resource.takesId && !returns && !isSentAsItIs(result)
    : resource?.operation !== 'list';
  if (resource && sendsRecord) {
    const declared = returns && responseFor(returns, nodeResponse(response).statusCode);
    if (!declared || declared.status < 400) return writeRecord(resource, declared, call!, result, request, response);
  }
  if (result instanceof Page) return writePage(result, response);
  return returns ? writeReturns(returns, result, contextOf(request), response, route.label) : result;
}
