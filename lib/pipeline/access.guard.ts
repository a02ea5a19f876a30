import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { admit } from '../auth/admit';
import { authenticate } from '../auth/authenticate';
import type { Outcome } from '../auth/outcome';
import type { PlatformRequest, PlatformResponse } from '../http/request-response';
import { DeclarationError } from '../query/errors/errors';
import type { Counter } from '../rate-limit/counters';
import { RateLimitCheck } from '../rate-limit/rate-limit-check';
import { RateLimiter } from '../rate-limit/rate-limiter';
import { hasInterceptor } from './attach-plan';
import { exchangeOf } from './exchange';
import { RequestEntry } from './request-entry';
import { needsInterceptor, validatesInput, type RoutePlan } from './route-plan';
import { RoutePlans } from './route-plans';

/**
 * Puts the route's plan on the exchange. Then runs, in order: limits by IP, authentication, the other limits,
 * authorization.
 */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly plans: RoutePlans,
    private readonly entry: RequestEntry,
    private readonly limiter: RateLimiter,
  ) {}

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    if (context.getType() !== 'http') return true;
    const [request, response] = context.getArgs<[PlatformRequest, PlatformResponse]>();
    const plan = this.plans.find(context.getClass(), context.getHandler()) ?? this.planWithoutTag(context, request);
    if (!plan) return true;

    const exchange = exchangeOf(request);
    exchange.plan = plan;
    // Until now the route was guessed from the path alone, which several versions or hosts may share.
    exchange.applies = plan.applies;
    if (plan.applies && exchange.locale === undefined) this.entry.chooseLocale(request, response);

    const { limits, access } = plan;
    if (limits)
      return this.count(plan, limits.afterSignIn, request, response).then(
        (outcome) => !outcome || admit(outcome, request, response),
      );
    if (!access.signIn) return true;
    const outcome = authenticate(access.signIn(), request);
    return outcome instanceof Promise
      ? outcome.then((settled) => admit(settled, request, response))
      : admit(outcome, request, response);
  }

  /**
   * Counts a request that never reached the guards because its body is unreadable. Limits with a `by` function are
   * skipped, since the function may need the body.
   */
  countUnread(request: PlatformRequest, response: PlatformResponse): Promise<unknown> | undefined {
    const exchange = exchangeOf(request);
    const plan = exchange.counted ? undefined : (exchange.plan ?? this.entry.planOf(request));
    const counters = plan?.limits?.afterSignIn.filter(({ by }) => by === 'identity');
    return counters && this.count(plan!, counters, request, response);
  }

  private async count(
    { route, limits, access }: RoutePlan,
    afterSignIn: readonly Counter[],
    request: PlatformRequest,
    response: PlatformResponse,
  ): Promise<Outcome | undefined> {
    exchangeOf(request).counted = true;
    const check = new RateLimitCheck(this.limiter, route, request, response);
    for (const counter of limits!.beforeSignIn) await check.count(counter);
    const outcome = access.signIn && (await authenticate(access.signIn(), request));
    for (const counter of afterSignIn) await check.count(counter);
    return outcome;
  }

  /**
   * Finds the plan of a handler that was bound or wrapped too late to get our metadata, as in a request-scoped
   * controller. The platform still knows the route. The handler must never run without what that route declares.
   */
  private planWithoutTag(context: ExecutionContext, request: PlatformRequest): RoutePlan | undefined {
    const candidates = this.plans.ofController(context.getClass());
    if (candidates.length === 0) return undefined;
    const handler = context.getHandler();
    const registered = this.entry.planOf(request)?.route;
    const plan = candidates.find(({ route }) => route.handler === registered?.handler);
    const isSafe = plan
      ? !needsInterceptor(plan) || hasInterceptor(handler)
      : !candidates.some((each) => each.access.rule || each.limits || needsInterceptor(each) || validatesInput(each));
    if (isSafe) return plan;
    throw new DeclarationError(
      plan?.route.label ?? context.getClass().name,
      `the handler "${handler.name}" was replaced without its metadata, so its decorators cannot be applied`,
      'Do not bind or reassign it, or copy its metadata to the new function',
    );
  }
}
