import type { ApivalkOptions } from '../apivalk.options';
import type { Authenticators } from '../auth/authenticators';
import { planAccess } from '../auth/plan-access';
import { once } from '../contract/lazy';
import { planList } from '../list/plan-list';
import type { ConditionSettings } from '../query/conditions/read-where';
import type { LimitsPlan } from '../rate-limit/plan-limits';
import { operations } from '../resource/operations';
import { operationOf, planResource, type ResourceEnvironment } from '../resource/plan-resource';
import { planReturns } from '../responses/plan-returns';
import { appliesTo } from '../routes/applies-to';
import type { Route } from '../routes/route';
import { declaredStatus, defaultStatus } from '../routes/route-status';
import { planInput } from '../validation/http/plan-input';
import { validatedParameters } from '../validation/http/validated-parameters';
import type { RoutePlan } from './route-plan';

/** What planning needs of the app. */
export interface PlanEnvironment extends ResourceEnvironment {
  readonly options: ApivalkOptions;
  readonly conditionSettings: ConditionSettings;
  readonly authenticators: Authenticators;
  readonly planLimits: (route: Route) => LimitsPlan | undefined;
}

/** Asks each feature for its part. A mistake in a declaration throws, and so stops the boot. */
export function planRoute(route: Route, environment: PlanEnvironment): RoutePlan {
  const { options } = environment;
  const applies = appliesTo(route, options);
  const operation = operationOf(route);
  const list = planList(route, environment.listOptions);
  const returns = planReturns(route, environment.conditionSettings, operation && operations[operation].status);
  const resource = operation && planResource(route, operation, { list, returns }, environment);
  const inputs = (applies ? validatedParameters(route) : [])
    .filter(({ index }) => index !== resource?.body?.parameter?.index)
    .map((parameter) => ({ ...planInput(route, parameter, environment), index: parameter.index }));

  return {
    route,
    applies,
    status: resource?.status ?? returns?.success?.status ?? declaredStatus(route.handler) ?? defaultStatus(route),
    pathPrefix: options.pathPrefix,
    access: planAccess(route, options, environment.authenticators),
    limits: environment.planLimits(route),
    list,
    resource,
    returns,
    inputs,
    validators: once(() => inputs.map((input) => input.createValidator())),
  };
}
