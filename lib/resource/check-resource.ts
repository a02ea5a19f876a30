import type { Type } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import type { AccessSettings } from '../auth/access-of';
import { accessDeclarations } from '../auth/access.decorators';
import { requestMethodOf, type Handler } from '../platform/nest/metadata';
import { DeclarationError } from '../query/errors/errors';
import { isFull, isWritable, WRITE_ENGINE } from '../query/source/writable-source';
import { actionOf } from './action.decorator';
import { parentOf } from './require-parent';
import { resourceOf } from './resource-declaration';
import type { ResourcePlan } from './resource-plan';
import { sourceFor, sourceOf } from './resource.controller';

/** Reports at boot what would fail on a request. */
export function checkResource(resource: ResourcePlan, { auth }: AccessSettings): void {
  const { route, operation, deleted, contract, list } = resource;
  const fail = (problem: string, fix: string) => new DeclarationError(route.label, problem, fix);

  if (operation === 'restore') {
    const { overridden, handler } = accessDeclarations.of(route);
    if (handler.length === 0 && !overridden.flat().some(({ rule }) => rule))
      throw fail('it must say who may restore rows', 'Give it restore: { authorize }, or restore: { public: true }');
  }
  if (deleted?.rule && !auth?.authenticators?.length)
    throw fail('deleted needs a signed-in caller, but there is no authenticator', 'Add one to auth.authenticators');
  if (deleted && (contract.filters.has(deleted.parameter) || list.syntax.reserved(list).includes(deleted.parameter)))
    throw fail(
      `the list already has a parameter "${deleted.parameter}"`,
      "Rename ours with deleted: { parameter: '…' }",
    );

  const instance = resource.instance();
  if (!instance) return;
  const own = sourceOf(instance);
  const schema = isFull(own) ? own[WRITE_ENGINE].schema : undefined;
  if (resource.requiresParent) for (const parameter of resource.parents) parentOf(schema, contract, parameter);
  if (resource.bulk && !(own && isWritable(own)))
    throw fail('a bulk write needs a transaction, and so a source that writes', 'Pass one to super(), or remove bulk');
  if (resource.isOverridden || resource.action) return;
  sourceFor(instance, operation);
  const source = sourceOf(instance)!;
  if ((deleted || operation === 'restore') && isWritable(source) && !source.softDeletes)
    throw fail(
      'its source has no soft delete',
      'Give the entity a @DeleteDateColumn, or the source a softDelete option',
    );
}

/**
 * Nest stores a route on its handler function, so an override in a subclass without its own `@Resource` loses the
 * route.
 */
export function checkRoutesKept(controller: Type): void {
  const prototype = controller.prototype as Record<string, Handler>;
  const lost = resourceOf(controller)?.enabledOperations.find((key) => requestMethodOf(prototype[key]!) === undefined);
  if (lost) {
    const problem = "it overrides a resource's method, and so loses its route";
    throw new DeclarationError(`${controller.name}.${lost}`, problem, `Put @Resource on ${controller.name} too`);
  }
}

export function checkActionsRouted(controller: Type): void {
  const prototype = controller.prototype as Record<string, Handler>;
  const lost = new MetadataScanner()
    .getAllMethodNames(prototype)
    .find((key) => actionOf({ controller, key }) && requestMethodOf(prototype[key]!) === undefined);
  if (lost)
    throw new DeclarationError(
      `${controller.name}.${lost}`,
      'its @Action has no route',
      `Put @Resource on ${controller.name}`,
    );
}
