import type { AccessPlan } from '../auth/plan-access';
import type { ExportPlan } from '../export/plan-export';
import type { ListPlan } from '../list/plan-list';
import type { LimitsPlan } from '../rate-limit/plan-limits';
import type { ResourcePlan } from '../resource/resource-plan';
import type { ReturnsPlan } from '../responses/plan-returns';
import type { Route } from '../routes/route';
import type { InputPlan, PartValidator } from '../validation/http/plan-input';

/** All that one app does for one route. The guard, the interceptor, the filter and the OpenAPI document read it. */
export interface RoutePlan {
  readonly route: Route;
  /** Whether the module's `appliesTo` option covers the route. */
  readonly applies: boolean;
  /** The status of a successful response. */
  readonly status: number;
  /** The module's `pathPrefix` option. */
  readonly pathPrefix: string | false | undefined;
  readonly access: AccessPlan;
  readonly limits: LimitsPlan | undefined;
  readonly list: ListPlan | undefined;
  readonly export: ExportPlan | undefined;
  readonly resource: ResourcePlan | undefined;
  readonly returns: ReturnsPlan | undefined;
  /** The `@Body()`, `@Query()` and `@Param()` parameters that are validated, apart from a resource's body. */
  readonly inputs: readonly (InputPlan & { readonly index: number })[];
  /** One validator for each of `inputs`. Call it only once the app starts, when the global pipes are known. */
  readonly validators: () => readonly PartValidator[];
}

export function needsInterceptor({ list, resource, returns }: RoutePlan): boolean {
  return list !== undefined || resource !== undefined || returns !== undefined;
}

export function validatesInput({ inputs, resource }: RoutePlan): boolean {
  return inputs.length > 0 || resource?.body !== undefined;
}
