import type { Type } from '@nestjs/common';
import { contractOf } from '../contract/contract-of';
import { once } from '../contract/lazy';
import type { PlatformRequest } from '../http/request-response';
import { defineRouteList, type ListPlan } from '../list/plan-list';
import { pathsOf } from '../platform/nest/metadata';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field } from '../query/fields/contract';
import { sentFields } from '../query/rows/selection';
import type { ReturnsPlan } from '../responses/plan-returns';
import { returnsDeclarations } from '../responses/returns.decorator';
import type { Route } from '../routes/route';
import { declaredStatus } from '../routes/route-status';
import type { ModuleListOptions } from '../syntaxes/list-options';
import type { ListDefinition } from '../syntaxes/syntax';
import { planInput, type ValidationEnvironment } from '../validation/http/plan-input';
import type { BodyMode } from '../validation/validation.options';
import { bodyDto } from './body-dto';
import { bodyReader } from './body-reader';
import { overrideFor } from './handlers';
import { inputParameterOf } from './input-parameter';
import { isWrite, operationNames, operations, type Operation } from './operations';
import { parentsOf, resourceOf } from './resource-declaration';
import type { BodyPlan, ResourcePlan } from './resource-plan';
import { sourceOf } from './resource.controller';

/** What resources need of the app. */
export interface ResourceEnvironment extends ValidationEnvironment {
  readonly listOptions: ModuleListOptions;
  singletonOf(controller: Type): object | undefined;
  resolve(controller: Type, request: PlatformRequest): Promise<object>;
}

/** Nothing for a route that is no resource's operation. */
export function operationOf({ controller, key }: Route): Operation | undefined {
  const enabled = resourceOf(controller)?.enabledOperations ?? [];
  const operation = operationNames.find((name) => name === key);
  const isEnabled = enabled.includes(operation!) || (operation === 'replace' && enabled.includes('update'));
  return isEnabled ? operation : undefined;
}

export function planResource(
  route: Route,
  operation: Operation,
  { list: listPlan, returns }: { list: ListPlan | undefined; returns: ReturnsPlan | undefined },
  environment: ResourceEnvironment,
): ResourcePlan {
  const { controller } = route;
  const { dto, options, id, listOptions, deleted, enabledOperations } = resourceOf(controller)!;
  const { mode, body, afterId } = operations[operation];
  const list = listPlan?.definition ?? defineRouteList(route, dto, environment.listOptions, listOptions);
  const { contract } = list;
  // A subclass, or a @Controller beside the @Resource, may have another path.
  const parents = parentsOf(`@Resource on ${controller.name}`, contract, pathsOf(controller).join(' '), options.params);
  const rule = options.deleted?.authorize;
  const instance = () => environment.singletonOf(controller);

  function planBody(bodyMode: BodyMode): BodyPlan | undefined {
    const parameter = inputParameterOf(route, operation, dto);
    if (parameter.kind !== 'injected' && parameter.kind !== 'body') return undefined;
    const { argument, pipes } = parameter.kind === 'body' ? parameter : {};
    const input = once(() => {
      const controller = instance();
      const variant = bodyDto(contract, parents, controller && sourceOf(controller), bodyMode);
      return planInput(route, { source: 'body', key: argument?.key, dto: variant, mode: bodyMode, pipes }, environment);
    });
    return { parameter: argument, input, reader: once(() => bodyReader(list, input())) };
  }

  return {
    route,
    operation,
    contract,
    list,
    status: statusOf(route, operation, returns),
    mode,
    record: list.syntax.record ?? enveloped(list),
    parents,
    id,
    takesId: afterId !== undefined,
    // The PUT that a syntax turns on is its clients' way to update, and may carry only what changed.
    body: body && planBody(operation === 'replace' && !enabledOperations.includes('replace') ? 'update' : body),
    isOverridden: overrideFor(controller, operation) !== undefined,
    versionFields: viewedFields(controller, contract),
    instance,
    controllerFor: async (request) => instance() ?? (await environment.resolve(controller, request)),
    description: options[operation]?.description,
    deleted: deleted && !isWrite(operation) ? { parameter: deleted, rule: rule === true ? {} : rule } : undefined,
  };
}

function viewedFields(controller: Type, contract: Contract): Field[] | undefined {
  const declared = returnsDeclarations.of({ controller, key: 'view' }).handler.find(({ status = 200 }) => status < 400);
  if (!declared?.dto) return undefined;
  const names = sentFields(contractOf(declared.dto), declared.mode ?? 'view').map(({ name }) => name);
  return sentFields(contract, 'view').filter(({ name }) => names.includes(name));
}

function statusOf({ handler, label }: Route, operation: Operation, returns: ReturnsPlan | undefined): number {
  const success = returns?.success;
  if (!success) return declaredStatus(handler) ?? operations[operation].status;
  if (success.list && operation !== 'list')
    throw new DeclarationError(label, '@Returns declares an array, but it sends one row', 'Remove the brackets');
  return operation === 'delete' && !success.contract ? 204 : success.status;
}

function enveloped({ settings: { keys } }: ListDefinition): ResourcePlan['record'] {
  return {
    write: (record) => ({ [keys.data]: record }),
    describe: (record) => ({ type: 'object', required: [keys.data], properties: { [keys.data]: record } }),
  };
}
