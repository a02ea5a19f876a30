import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost, type AbstractHttpAdapter } from '@nestjs/core';
import type { ApivalkOptions } from '../apivalk.options';
import { parseBody } from '../http/body/parse-body';
import type { PlatformRequest, PlatformResponse } from '../http/request-response';
import { writePage } from '../list/write-page';
import { Locales } from '../locale/locales';
import { APIVALK_OPTIONS } from '../options/options.token';
import type { HttpPlatform } from '../platform/http-platform';
import { httpPlatformOf } from '../platform/http-platform-of';
import { replaceBodyParsers } from '../platform/nest/replace-body-parsers';
import { whenAdapterIsSet } from '../platform/nest/when-adapter-is-set';
import { DeclarationError } from '../query/errors/errors';
import { Page } from '../query/paging/page';
import { appliesToAll } from '../routes/applies-to';
import { exchangeOf } from './exchange';
import { checkPathPrefix } from './path-prefix';
import type { RoutePlan } from './route-plan';
import { RoutePlans } from './route-plans';

/** Chooses each request's locale and reads its body, before any guard runs. */
@Injectable()
export class RequestEntry {
  private readonly appliesToAll: boolean;
  private readonly platforms = new WeakMap<AbstractHttpAdapter, HttpPlatform>();

  constructor(
    @Inject(APIVALK_OPTIONS) options: ApivalkOptions,
    private readonly plans: RoutePlans,
    private readonly locales: Locales,
    private readonly host: HttpAdapterHost,
  ) {
    const { bodyLimit: limit } = options;
    if (limit !== undefined && !(Number.isInteger(limit) && limit > 0))
      throw new DeclarationError('ApivalkModule', `bodyLimit is "${limit}"`, 'Give a positive number of bytes');
    checkPathPrefix(options.pathPrefix);
    this.appliesToAll = appliesToAll(options);

    whenAdapterIsSet(host, (adapter) =>
      replaceBodyParsers(adapter, (rawBody, addNestParsers) =>
        this.platform.parseBodies({
          claim: (request) => (exchangeOf(request).ownsBody = this.appliesTo(request)),
          isClaimed: (request) => exchangeOf(request).ownsBody,
          claimsAll: this.appliesToAll,
          parse,
          limit,
          rawBody,
          addNestParsers,
        }),
      ),
    );
  }

  /** A testing module may make several apps, each with an adapter of its own. */
  get platform(): HttpPlatform {
    const adapter = this.host.httpAdapter;
    if (!this.platforms.has(adapter)) this.platforms.set(adapter, httpPlatformOf(adapter));
    return this.platforms.get(adapter)!;
  }

  /** Called after main.ts has set up the app, and before Nest registers its middleware and routes. */
  install(): void {
    const { platform } = this;
    for (const handler of this.plans.attachToInstances()) platform.expectRoute(handler);
    platform.onRequest((request, response) => {
      if (this.appliesTo(request)) this.chooseLocale(request, response);
    });
    // A `Page` from a handler without our interceptor serializes itself, but its headers can only be set here.
    platform.onJson((body, response) => {
      if (body instanceof Page) writePage(body, response);
    });
  }

  appliesTo(request: PlatformRequest): boolean {
    return this.appliesToAll || (exchangeOf(request).applies ??= this.planOf(request)?.applies ?? false);
  }

  /** The plan of the route that a request is for. It works before the request reaches that route. */
  planOf(request: PlatformRequest): RoutePlan | undefined {
    const registered = this.platform.routeOf(request);
    return registered && this.plans.findRegistered(registered);
  }

  chooseLocale(request: PlatformRequest, response: PlatformResponse): string {
    return (exchangeOf(request).locale ??= this.locales.negotiate(request, response));
  }
}

function parse(request: PlatformRequest, bytes: Buffer): object {
  if (request.method === 'QUERY') exchangeOf(request).queryBody = bytes;
  return parseBody(bytes, request.headers['content-type']!);
}
