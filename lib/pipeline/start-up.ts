import { Inject, Injectable, Logger, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { ApivalkOptions } from '../apivalk.options';
import { APIVALK_OPTIONS } from '../options/options.token';
import { Enhancers } from '../platform/nest/enhancers';
import { routeArgumentsOf } from '../platform/nest/route-arguments';
import { keepSchemaIssues } from '../platform/nest/schema-pipes';
import type { Contract } from '../query/fields/contract';
import { sentContracts } from '../query/rows/output-transforms';
import { throttleWarnings } from '../rate-limit/throttle-warnings';
import { checkActionsRouted, checkResource, checkRoutesKept } from '../resource/check-resource';
import { resourceWarnings, sourceMismatches } from '../resource/resource-warnings';
import { cacheWarnings, exposedGroupWarnings } from '../responses/output-warnings';
import { untypedParameterWarnings } from '../validation/http/validated-parameters';
import { RequestEntry } from './request-entry';
import type { RoutePlan } from './route-plan';
import { RoutePlans } from './route-plans';

/** Completes the plans once the app's providers and global enhancers are known, and reports what would go wrong. */
@Injectable()
export class StartUp implements OnModuleInit {
  private readonly logger = new Logger('Apivalk');

  constructor(
    @Inject(APIVALK_OPTIONS) private readonly options: ApivalkOptions,
    private readonly plans: RoutePlans,
    private readonly entry: RequestEntry,
    private readonly enhancers: Enhancers,
    private readonly host: HttpAdapterHost,
  ) {}

  onModuleInit(): void {
    const { all, controllers } = this.plans;
    controllers.forEach(checkRoutesKept);
    controllers.forEach(checkActionsRouted);
    for (const plan of all) this.complete(plan);

    const mismatches = all.flatMap(({ resource }) => (resource ? sourceMismatches(resource) : []));
    const fatal = mismatches.find(({ error }) => error);
    if (fatal) throw fatal.error!;
    const messagesOf = (certain: boolean) =>
      mismatches.filter((each) => each.certain === certain).map(({ message }) => message);
    const sent = [...new Set(all.flatMap(sentRoots))].flatMap(sentContracts);
    const warnings = [
      ...all.flatMap((plan) => this.warningsOf(plan)),
      ...[...new Set(sent)].flatMap(exposedGroupWarnings),
      ...messagesOf(false),
      ...this.routerWarnings(),
    ];
    for (const message of new Set(messagesOf(true))) this.logger.error(message);
    for (const message of new Set(warnings)) this.logger.warn(message);
  }

  private complete({ route, applies, access, resource, validators }: RoutePlan): void {
    access.signIn?.();
    validators();
    if (resource) checkResource(resource, this.options);
    resource?.body?.reader();
    for (const { schema, pipes = [] } of applies ? routeArgumentsOf(route) : [])
      if (schema) this.enhancers.pipesOf(route, pipes).forEach(keepSchemaIssues);
  }

  private warningsOf(plan: RoutePlan): string[] {
    const { route, applies, access, resource, returns } = plan;
    if (!applies) return [];
    const interceptors = this.enhancers.classesOf('interceptors', route);
    return [
      ...(resource ? resourceWarnings(resource, access, returns) : []),
      ...untypedParameterWarnings(route),
      ...throttleWarnings(route, this.enhancers.classesOf('guards', route)),
      ...cacheWarnings(route, interceptors, sentRoots(plan), resource?.deleted?.rule !== undefined),
    ];
  }

  /** The guard finds its plans without the platform's router, so no request goes unprotected. */
  private routerWarnings(): string[] {
    if (!this.host.httpAdapter || this.plans.all.length === 0 || this.entry.platform.knowsRoutes()) return [];
    return [
      "The HTTP platform's routes cannot be matched with their handlers, perhaps because a tracer has wrapped them. A request whose body cannot be read is not counted by rate limits, and a wrong method may get a 404.",
    ];
  }
}

/** The DTOs whose rows a route sends. */
function sentRoots({ list, resource, returns }: RoutePlan): Contract[] {
  const contracts = [
    list?.definition.contract,
    resource?.contract,
    ...(returns?.responses ?? []).map(({ contract }) => contract),
  ];
  return contracts.filter((contract) => contract !== undefined);
}
