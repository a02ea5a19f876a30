import { Inject, Injectable, type CanActivate, type ExecutionContext, type OnModuleInit } from '@nestjs/common';
import { accessOf, type AccessSettings } from '../auth/access-of';
import { admit } from '../auth/admit';
import { authenticate, type Outcome } from '../auth/authenticate';
import { Authenticators, type SignIn } from '../auth/authenticators';
import type { PlatformRequest, PlatformResponse } from '../http/request-response';
import { APIVALK_OPTIONS } from '../options/options.token';
import type { AccessRule } from '../query/access/identity';
import { DeclarationError } from '../query/errors/errors';
import { planCounters, type Counter } from '../rate-limit/counters';
import { limitsOf, type RateLimitSettings } from '../rate-limit/limits-of';
import { RateLimitCheck } from '../rate-limit/rate-limit-check';
import { RateLimiter } from '../rate-limit/rate-limiter';
import { Routes } from '../routes/discover-routes';
import type { Route } from '../routes/route';
import { ErrorFilter } from './error.filter';
import { exchangeOf } from './exchange';

interface Plan {
  readonly route: Route;
  readonly rule: AccessRule | undefined;
  readonly authenticates: boolean;
  readonly limited: boolean;
  readonly before: readonly Counter[];
  readonly after: readonly Counter[];
  /** Set at init: authenticators that are providers may not exist any sooner. */
  signIn?: SignIn;
}

/** Runs limits by IP, authentication, the other limits and authorization, in that order. */
@Injectable()
export class AccessGuard implements CanActivate, OnModuleInit {
  private readonly plans = new Map<Route, Plan>();
  private readonly planOf: (context: ExecutionContext) => Plan | undefined;
  private readonly guardedControllers = new Set<unknown>();

  constructor(
    @Inject(APIVALK_OPTIONS) options: AccessSettings & RateLimitSettings,
    routes: Routes,
    private readonly authenticators: Authenticators,
    private readonly limiter: RateLimiter,
    errors: ErrorFilter,
  ) {
    errors.onBadRequest = (route, request, response) => this.countUnread(route, request, response);
    const countersOf = planCounters();
    this.planOf = routes.plan((route) => {
      const { rule, authenticates } = accessOf(route, options);
      const counters = countersOf(route, limitsOf(route, options));
      const before = counters.filter(({ by }) => by === 'ip');
      const after = counters.filter(({ by }) => by !== 'ip');
      const plan = { route, rule, authenticates, limited: counters.length > 0, before, after };
      if (rule || plan.limited) this.guardedControllers.add(route.controller);
      this.plans.set(route, plan);
      return plan;
    });
  }

  onModuleInit(): void {
    for (const plan of this.plans.values()) {
      if (plan.authenticates) plan.signIn = this.authenticators.signInFor(plan.route, plan.rule);
    }
  }

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const plan = this.planOf(context);
    if (!plan) return this.passUnplanned(context);
    if (!plan.limited && !plan.authenticates) return true;

    const request = context.getArgByIndex<PlatformRequest>(0);
    const response = context.getArgByIndex<PlatformResponse>(1);
    if (plan.limited)
      return this.count(plan, request, response).then((outcome) => !outcome || admit(outcome, response));
    const outcome = authenticate(plan.signIn!, request);
    return outcome instanceof Promise ? outcome.then((settled) => admit(settled, response)) : admit(outcome, response);
  }

  /** A body that cannot be read keeps a request from the guards. A limit's own function may need the body, so it is left out. */
  private countUnread(route: Route, request: PlatformRequest, response: PlatformResponse): Promise<void> | undefined {
    const plan = this.plans.get(route);
    if (!plan?.limited || exchangeOf(request).counted) return undefined;
    const after = plan.after.filter(({ by }) => by === 'identity');
    return this.count({ ...plan, after }, request, response).then(() => undefined);
  }

  /** Counts the request and, between the limits by IP and the others, authenticates it. */
  private async count(plan: Plan, request: PlatformRequest, response: PlatformResponse): Promise<Outcome | undefined> {
    exchangeOf(request).counted = true;
    const tally = new RateLimitCheck(this.limiter, plan.route, request, response);
    for (const counter of plan.before) await tally.count(counter);
    const outcome = plan.authenticates ? await authenticate(plan.signIn!, request) : undefined;
    for (const counter of plan.after) await tally.count(counter);
    return outcome;
  }

  /** Nest calls the instance's method. If that is not the class's, its rules are unknown, and it must not run open. */
  private passUnplanned(context: ExecutionContext): boolean {
    if (context.getType() !== 'http' || !this.guardedControllers.has(context.getClass())) return true;
    throw new DeclarationError(
      context.getClass().name,
      `the handler "${context.getHandler().name}" was replaced at run time, so its access rules and rate limits are unknown`,
      'Do not bind or reassign the handlers of a controller',
    );
  }
}
