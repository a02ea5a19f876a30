import { Delete, Get, Patch, Post, Put, type Type } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import type { PlatformRequest } from '../http/request-response';
import { listDeclarations } from '../list/list-declaration';
import { List } from '../list/list.decorator';
import { exchangeOf } from '../pipeline/exchange';
import { copyEnhancers, type Handler } from '../platform/nest/metadata';
import { DeclarationError } from '../query/errors/errors';
import type { Class } from '../query/fields/contract';
import type { WriteInput } from '../query/writes/write-input';
import { metadataOfMethod } from '../routes/route-declarations';
import { actionOf, type ActionDeclaration } from './action.decorator';
import { bulkOperations } from './bulk/bulk-operations';
import { runBulk } from './bulk/run-bulk';
import { overrideFor } from './handlers';
import { applyOperationOptions } from './operation-options';
import { operationNames, type Operation } from './operations';
import type { ResourceContext } from './resource-context';
import { rowPath, type ResourceDeclaration } from './resource-declaration';
import { ownDecoratorsOf, ResourceParameter } from './resource-parameter';
import type { ResourceController } from './resource.controller';

export const routeDecorators = { Get, Post, Patch, Put, Delete };

type Methods = Record<string, Handler>;

const generated = new WeakSet<Handler>();

/** Adds the routes of actions, of bulk writes and of the export. They must come before those that take any id. */
export function addFurtherRoutes(controller: Type, declaration: ResourceDeclaration): void {
  const prototype = controller.prototype as Methods;
  for (const key of new MetadataScanner().getAllMethodNames(controller.prototype as object)) {
    const action = actionOf({ controller, key });
    if (action) addAction(controller, key, action, declaration);
    // The base class's options do not apply to this subclass, so an inherited route would be unprotected. Remove it.
    else if (generated.has(prototype[key]!)) define(prototype, key, () => undefined);
  }
  for (const operation of declaration.bulk) {
    const { key, method, singles } = bulkOperations[operation];
    async function handler(
      this: ResourceController<unknown, unknown>,
      context: ResourceContext,
      items: WriteInput[] = [],
    ) {
      const { plan, call } = exchangeOf(context.request as PlatformRequest);
      return runBulk(this, plan!.resource!, call!, items);
    }
    addGenerated(controller, key, handler, singles, routeDecorators[method]('bulk'));
    ResourceParameter('context')(prototype, key, 0);
    if (operation !== 'delete') ResourceParameter('input')(prototype, key, 1);
  }
  if (declaration.export) {
    function handler(this: Methods, ...parameters: never[]) {
      return this['list']!(...parameters);
    }
    addGenerated(controller, 'export', handler, ['list'], Get('export'));
    applyOperationOptions((decorator) => decorator(prototype, 'export', { value: handler }), declaration.export);
  }
}

/** Defines a generated handler, with the guards and other enhancers of the app's overrides of `singles`. */
export function addGenerated(
  controller: Type,
  key: string,
  handler: Handler,
  singles: readonly Operation[],
  route: MethodDecorator,
): void {
  const prototype = controller.prototype as Methods;
  const where = `${controller.name}.${key}`;
  if (key in prototype && !generated.has(prototype[key]!))
    throw new DeclarationError(where, "the name is that of one of the resource's own routes", 'Rename the method');
  define(prototype, key, handler);

  const overrides = singles.flatMap((single) => overrideFor(controller, single) ?? []);
  const disputed = copyEnhancers(
    overrides.map((each) => each.prototype[each.key]!),
    handler,
  );
  if (disputed !== undefined)
    throw new DeclarationError(
      where,
      `${singles.join(' and ')} have different metadata for "${disputed}"`,
      "Leave 'upsert' out of bulk",
    );
  route(prototype, key, { value: handler });
}

function define(prototype: Methods, key: string, handler: Handler): void {
  generated.add(Object.defineProperty(handler, 'name', { value: key }));
  Object.defineProperty(prototype, key, { value: handler, writable: true, configurable: true });
}

function addAction(controller: Type, key: string, action: ActionDeclaration, declaration: ResourceDeclaration): void {
  const prototype = controller.prototype as Methods;
  const { name, method = 'POST', collection } = action;
  if (operationNames.includes(key as Operation) || (collection && declaration.options.id))
    throw new DeclarationError(
      `${controller.name}.${key}`,
      'it cannot be an action',
      "Give it a name that is no operation's, and a collection to act on",
    );
  if (!Object.hasOwn(prototype, key)) inherit(prototype, key);

  const descriptor = Object.getOwnPropertyDescriptor(prototype, key)!;
  const apply = (decorator: MethodDecorator) => decorator(prototype, key, descriptor);
  const verb = (method[0]! + method.slice(1).toLowerCase()) as keyof typeof routeDecorators;
  apply(routeDecorators[verb](collection ? name : `${rowPath(declaration)}/${name}`));
  applyOperationOptions(apply, action);

  const decorated = ownDecoratorsOf({ controller, key }).map(({ index }) => index);
  if (collection && listDeclarations.of({ controller, key }).handler.length === 0)
    List(declaration.dto as Class<Record<string, unknown>>, declaration.listOptions)(prototype, key, 0);
  if (!collection && !decorated.includes(0)) ResourceParameter('id')(prototype, key, 0);
  if (!decorated.includes(1)) ResourceParameter('context')(prototype, key, 1);
}

/** Gives a subclass its own copy of an inherited method, because Nest stores a route on the handler function. */
function inherit(prototype: Methods, key: string): void {
  const method = prototype[key]!;
  let owner = prototype;
  while (!Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner) as Methods;
  const forwarder = function (this: unknown, ...parameters: never[]) {
    return method.apply(this, parameters);
  };
  for (const [name, value] of metadataOfMethod(owner, key)) Reflect.defineMetadata(name, value, forwarder);
  Object.defineProperty(prototype, key, {
    value: Object.defineProperty(forwarder, 'name', { value: key }),
    writable: true,
    configurable: true,
  });
}
