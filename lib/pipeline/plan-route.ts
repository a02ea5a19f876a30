import type { Type } from '@nestjs/common';
import type { ApivalkOptions } from '../apivalk.options';
import type { Authenticators } from '../auth/authenticators';
import { planAccess } from '../auth/plan-access';
import { once } from '../contract/lazy';
import { exportDeclarations } from '../export/export.decorator';
import { planExport, type ExportEnvironment } from '../export/plan-export';
import { planList } from '../list/plan-list';
import type { ConditionSettings } from '../query/conditions/read-where';
import { DeclarationError } from '../query/errors/errors';
import { allLimits, type LimitsPlan } from '../rate-limit/plan-limits';
import { exportLimits } from '../resource/export-limits';
import { planResource, roleOf, type ResourceEnvironment } from '../resource/plan-resource';
import { planReturns } from '../responses/plan-returns';
import { appliesTo } from '../routes/applies-to';
import type { Route } from '../routes/route';
import { declaredStatus, defaultStatus } from '../routes/route-status';
import { planInput } from '../validation/http/plan-input';
import { validatedParameters } from '../validation/http/validated-parameters';
import type { RoutePlan } from './route-plan';

/** What planning needs from the app. */
export interface PlanEnvironment extends ResourceEnvironment, ExportEnvironment {
  readonly options: ApivalkOptions;
  readonly conditionSettings: ConditionSettings;
  readonly authenticators: Authenticators;
  /** The plan of another route of the same controller. */
  readonly planOf: (controller: Type, key: string) => RoutePlan;
  readonly planLimits: (route: Route) => LimitsPlan | undefined;
}

/** Builds a route's plan from each feature's part. A mistake in a declaration throws, and so stops the boot. */
export function planRoute(route: Route, environment: PlanEnvironment): RoutePlan {
  const { options } = environment;
  const applies = appliesTo(route, options);
  const role = roleOf(route);
  const basis = role?.basis.map((key) => environment.planOf(route.controller, key)) ?? [];
  // A resource's export runs the resource's `list` method, with that method's parameters.
  const listed = role?.export && basis[0]!;
  const declaredList = listed ? listed.list : planList(route, environment.listOptions);
  const exportOptions = role?.export ?? exportDeclarations.of(route).handler[0];
  const exported = exportOptions && planExport(route, exportOptions, declaredList, environment);
  const list = exported?.list ?? declaredList;
  const returns = planReturns(route, environment.conditionSettings, role?.status);
  if (exported && returns?.success)
    throw new DeclarationError(route.label, 'an export sends a file, not what @Returns declares', 'Remove @Returns');
  const narrowedBy = basis.map((each) => each.returns?.success).find(Boolean);
  const resource =
    role &&
    planResource(route, role, { list, returns, basis: basis.map((each) => each.resource!), narrowedBy }, environment);
  // A bulk write has the access rules of its single operations. An action or an export adds rules of its own.
  const guarded = [...(role?.bulk ? [] : [route]), ...(role?.export?.public ? [] : basis.map((each) => each.route))];
  const method = listed?.route ?? route;
  const inputs = (applies ? validatedParameters(method) : [])
    .filter(({ index }) => index !== resource?.body?.parameter?.index)
    .map((parameter) => ({ ...planInput(method, parameter, environment), index: parameter.index }));

  return {
    route,
    applies,
    status:
      resource?.status ??
      returns?.success?.status ??
      declaredStatus(route.handler) ??
      (exported ? 200 : defaultStatus(route)),
    pathPrefix: options.pathPrefix,
    access: planAccess(guarded, options, environment.authenticators),
    limits: role?.bulk
      ? allLimits(basis.map((each) => each.limits))
      : listed
        ? exportLimits(environment.planLimits(route), listed.limits)
        : environment.planLimits(route),
    list,
    export: exported,
    resource,
    returns,
    inputs,
    validators: once(() => inputs.map((input) => input.createValidator())),
  };
}
