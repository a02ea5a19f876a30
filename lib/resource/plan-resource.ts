import type { Type } from '@nestjs/common';
import { accessDeclarations } from '../auth/access.decorators';
import { contractOf } from '../contract/contract-of';
import type { PlatformRequest } from '../http/request-response';
import { defineRouteList, type ListPlan } from '../list/plan-list';
import { pathsOf } from '../platform/nest/metadata';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field } from '../query/fields/contract';
import { sentFields } from '../query/rows/selection';
import type { DeclaredResponse, ReturnsPlan } from '../responses/plan-returns';
import { returnsDeclarations } from '../responses/returns.decorator';
import type { Route } from '../routes/route';
import { declaredStatus, hasNoBody } from '../routes/route-status';
import type { ModuleListOptions } from '../syntaxes/list-options';
import type { ValidationEnvironment } from '../validation/http/plan-input';
import { actionOf, type ActionDeclaration } from './action.decorator';
import { planBody } from './body/plan-body';
import { bulkOperations, type BulkOperation } from './bulk/bulk-operations';
import { bulkBody, planBulk } from './bulk/plan-bulk';
import { overrideFor } from './handlers';
import { isWrite, operationNames, operations, type Operation } from './operations';
import { parentsOf, resourceOf } from './resource-declaration';
import type { ResourcePlan } from './resource-plan';
import type { ResourceExportOptions } from './resource.options';

/** What resources need of the app. */
export interface ResourceEnvironment extends ValidationEnvironment {
  readonly listOptions: ModuleListOptions;
  singletonOf(controller: Type): object | undefined;
  resolve(controller: Type, request: PlatformRequest): Promise<object>;
}

/** The role of a route in its resource. */
export interface ResourceRole {
  readonly operation: Operation;
  readonly action?: ActionDeclaration;
  readonly bulk?: BulkOperation;
  readonly export?: ResourceExportOptions;
  /** The operations whose protections also apply to this route. */
  readonly basis: readonly Operation[];
  /** The success status, unless the handler declares one. */
  readonly status: number;
}

/** Returns `undefined` for a route that does not belong to a resource. */
export function roleOf(route: Route): ResourceRole | undefined {
  const { controller, key } = route;
  const {
    enabledOperations: enabled = [],
    bulk: enabledBulk = [],
    export: exported,
    options,
  } = resourceOf(controller) ?? {};
  const action = actionOf(route);
  if (action && !options)
    throw new DeclarationError(route.label, '@Action needs a resource', 'Put @Resource on the class');
  if (action) {
    const operation = action.collection ? 'list' : 'view';
    // An action sends rows, so without an access rule of its own it needs the same access as `view` or `list`.
    const isOpen = accessDeclarations.of(route).handler.length === 0 && enabled.includes(operation);
    return { operation, action, basis: isOpen ? [operation] : [], status: action.status ?? 200 };
  }
  if (exported && key === 'export') return { operation: 'list', export: exported, basis: ['list'], status: 200 };
  const bulk = enabledBulk.find((name) => bulkOperations[name].key === key);
  if (bulk) {
    const { singles, status } = bulkOperations[bulk];
    return { operation: singles.at(-1)!, bulk, basis: singles, status };
  }
  const operation = operationNames.find((name) => name === key);
  const isEnabled =
    operation && (enabled.includes(operation) || (operation === 'replace' && enabled.includes('update')));
  return isEnabled
    ? { operation, basis: [], status: options![operation]?.status ?? operations[operation].status }
    : undefined;
}

interface PlannedParts {
  readonly list: ListPlan | undefined;
  readonly returns: ReturnsPlan | undefined;
  /** The plans of the role's basis, and the success that an override there declares. */
  readonly basis: readonly ResourcePlan[];
  readonly narrowedBy: DeclaredResponse | undefined;
}
export function planResource(
  route: Route,
  role: ResourceRole,
  { list: listPlan, returns, basis, narrowedBy }: PlannedParts,
  environment: ResourceEnvironment,
): ResourcePlan {
  const { controller } = route;
  const { operation, action, bulk } = role;
  const { dto, options, id, listOptions, deleted, enabledOperations, upsertBy } = resourceOf(controller)!;
  const { mode, body, afterId } = operations[operation];
  const list =
    listPlan?.definition ??
    (bulk && basis.at(-1)!.list) ??
    defineRouteList(route, dto, environment.listOptions, listOptions);
  const { contract, settings } = list;
  // A subclass, or a @Controller beside the @Resource, may have another path.
  const parents = parentsOf(`@Resource on ${controller.name}`, contract, pathsOf(controller).join(' '), options.params);
  const rule = options.deleted?.authorize;
  const instance = () => environment.singletonOf(controller);
  const readsOnly = action ? action.method === 'GET' : !isWrite(operation);
  const { one } = options.envelope ?? {};

  const plan: ResourcePlan = {
    route,
    operation,
    action,
    bulk:
      bulk &&
      planBulk(
        route,
        bulk,
        basis,
        bulk === 'upsert' ? upsertBy : undefined,
        settings.envelope.many ?? settings.keys.data,
        narrowedBy,
      ),
    export: role.export !== undefined,
    contract,
    list,
    status: statusOf(route, role, returns, basis),
    mode,
    record: (one === undefined && list.syntax.record) || enveloped(one ?? settings.keys.data),
    parents,
    id,
    takesId: afterId !== undefined && !bulk,
    idOf: options.id,
    requiresParent: options.requireParent === true && parents.length > 0,
    body: undefined,
    isOverridden: (bulk ? role.basis : [operation]).some((each) => overrideFor(controller, each) !== undefined),
    versionFields: viewedFields(controller, contract),
    instance,
    controllerFor: async (request) => instance() ?? (await environment.resolve(controller, request)),
    description: (action ?? role.export ?? options[operation])?.description,
    deleted: deleted && readsOnly ? { parameter: deleted, rule: rule === true ? {} : rule } : undefined,
  };
  if (!body) return plan;
  // When a syntax turns PUT on, its clients use PUT to update, and may send only the fields that changed.
  const bodyMode = operation === 'replace' && !enabledOperations.includes('replace') ? 'update' : body;
  return {
    ...plan,
    body: plan.bulk ? bulkBody(plan.bulk) : planBody(plan, bodyMode, options.envelope?.body, environment),
  };
}

function viewedFields(controller: Type, contract: Contract): Field[] | undefined {
  const declared = returnsDeclarations.of({ controller, key: 'view' }).handler.find(({ status = 200 }) => status < 400);
  if (!declared?.dto) return undefined;
  const names = sentFields(contractOf(declared.dto), declared.mode ?? 'view').map(({ name }) => name);
  return sentFields(contract, 'view').filter(({ name }) => names.includes(name));
}

function statusOf(
  { handler, label }: Route,
  { operation, action, bulk, status }: ResourceRole,
  returns: ReturnsPlan | undefined,
  basis: readonly ResourcePlan[],
): number {
  if (bulk) return basis.every((single) => hasNoBody(single.status)) ? 204 : status;
  const success = returns?.success;
  if (!success) return declaredStatus(handler) ?? status;
  if (success.list && operation !== 'list' && !action)
    throw new DeclarationError(label, '@Returns declares an array, but it sends one row', 'Remove the brackets');
  return operation === 'delete' && !success.contract ? 204 : success.status;
}

function enveloped(key: string): ResourcePlan['record'] {
  return {
    write: (record) => ({ [key]: record }),
    describe: (record) => ({ type: 'object', required: [key], properties: { [key]: record } }),
  };
}
