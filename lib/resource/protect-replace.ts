import type { Type } from '@nestjs/common';
import { accessDeclarations, Authorize, Public } from '../auth/access.decorators';
import { copyParameters } from '../platform/nest/route-arguments';
import { RateLimit, rateLimitDeclarations } from '../rate-limit/rate-limit.decorator';
import type { Route } from '../routes/route';
import { implementationOf } from './handlers';
import type { ResourceOptions } from './resource.options';

/**
 * Copies the access rules and rate limits of `update` to `replace`. PUT runs `update`, so it must not be a way around
 * them, whichever class declares them.
 */
export function protectReplace(controller: Type, options: ResourceOptions): void {
  const prototype = controller.prototype as object;
  const [update, replace] = ['update', 'replace'].map((key) => ({ controller, key }) as Route) as [Route, Route];
  const apply = (decorator: MethodDecorator) =>
    decorator(prototype, 'replace', Object.getOwnPropertyDescriptor(prototype, 'replace')!);
  const isOverridden = implementationOf(controller, 'replace') !== undefined;

  const access = accessDeclarations.of(update);
  const isPublic = access.handler.some(({ rule }) => !rule);
  const present = accessDeclarations.of(replace).handler;
  const statesAccess = present.length > 0 || options.replace?.authorize || options.replace?.public;
  // As with any override, an overridden `replace` inherits the access rules, but not `@Public`.
  if (!isOverridden || !(statesAccess || isPublic || options.update?.public)) {
    for (const each of isPublic
      ? access.handler
      : [...access.overridden.flat().filter(({ rule }) => rule), ...access.handler])
      if (!present.includes(each)) apply(each.rule ? Authorize(each.rule) : Public());
  }

  const limits = rateLimitDeclarations.of(update);
  const { handler: own, overridden } = rateLimitDeclarations.of(replace);
  const inherited = overridden.flat().map((rule) => JSON.stringify(rule));
  if (!isOverridden || !(own.length > 0 || options.replace?.rateLimit)) {
    for (const rule of [...limits.overridden.flat(), ...limits.handler])
      if (!own.includes(rule) && !inherited.includes(JSON.stringify(rule))) apply(RateLimit(rule));
  }

  if (!isOverridden) copyParameters(controller, 'update', 'replace');
}
