import { notWritable } from '../query/access/fixed-values';
import { everyRow } from '../query/access/row-scope';
import { withId } from '../query/conditions/with-values';
import type { WriteKind } from '../query/fields/contract';
import { notFound, readOne } from '../query/source/read-one';
import { hasVersion, staleVersion, versionOf } from '../query/source/version';
import { isFull } from '../query/source/writable-source';
import { implementationOf } from './handlers';
import { writeKindOf } from './operations';
import { requireParents } from './require-parent';
import type { ResourceCall } from './resource-call';
import { ownDecoratorsOf } from './resource-parameter';
import type { ResourcePlan } from './resource-plan';
import { ResourceController, sourceOf } from './resource.controller';

// The built-in sources check a write atomically. These checks run before the app's own code, which may never call a
// source.

/** Whether a request needs anything done before its handler. */
export function needsChecks(resource: ResourcePlan, call: ResourceCall): boolean {
  const { action, isOverridden, takesId, operation, contract } = resource;
  const instance = resource.instance();
  if (resource.requiresParent || (!instance && (isOverridden || action))) return true;
  if (!takesId) return false;
  if (action) return true;
  if (!writeKindOf(operation)) return false;
  if (isOverridden && call.versionsFor(call.url.id)) return true;
  return contract.writeScopes.length > 0 && (isOverridden || !instance || !isFull(sourceOf(instance)));
}

export async function checkBefore(
  instance: object,
  resource: ResourcePlan,
  call: ResourceCall,
  isSafe: boolean,
): Promise<void> {
  call.useSource(sourceOf(instance));
  if (resource.requiresParent) await requireParents(sourceOf(instance), resource.parents, call.url);
  if (!resource.takesId) return;
  const { id } = call.url;
  const kind = writeKindOf(resource.operation);
  const versions = (resource.action ? !isSafe : kind && resource.isOverridden) ? call.versionsFor(id) : undefined;
  if (versions && !canView(instance, resource)) throw staleVersion();
  if (versions || (resource.action && canView(instance, resource))) {
    const row = await viewStored(instance, resource, call, id);
    if (versions && !hasVersion(versions, call.versionOf(row) ?? versionOf(call.url.query.state, row)))
      throw staleVersion();
  }
  if (kind) await checkWritable(instance, call, id, kind, resource.operation === 'restore');
}

export function canView(instance: object, { route }: ResourcePlan): boolean {
  return sourceOf(instance) !== undefined || implementationOf(route.controller, 'view') !== undefined;
}

/** Reads the row through `view`, so that the conditions of an override apply. */
export async function viewStored(
  instance: object,
  resource: ResourcePlan,
  call: ResourceCall,
  id: unknown,
): Promise<object> {
  const { query } = call.url;
  const readable = query.with({ writes: undefined });
  const context = {
    ...call.context,
    query: resource.operation === 'restore' ? readable.withDeleted('only') : readable,
  };
  // Only Nest can fill the parameters that an override has decorated itself.
  const isUncallable =
    sourceOf(instance) && ownDecoratorsOf({ controller: resource.route.controller, key: 'view' }).length > 0;
  const viewer = (isUncallable ? ResourceController.prototype : instance) as ResourceController<unknown, unknown>;
  const row = await viewer.view.call(instance, id, context);
  if (!row) throw notFound(resource.contract);
  return row;
}

/** Refuses a row that the caller can read, but that is outside the row scope for this kind of write. */
export async function checkWritable(
  instance: object,
  call: ResourceCall,
  id: unknown,
  kind: WriteKind,
  isDeleted = false,
): Promise<void> {
  const source = sourceOf(instance);
  const { query } = call.url;
  if (!source || query.writeScope(kind) === everyRow) return;
  const row = withId(isDeleted ? query.withDeleted('only') : query, call.keyOf(id));
  if (await readOne(source, row.with({ writes: kind }))) return;
  const isReadable = await readOne(source, row.with({ writes: undefined }));
  throw isReadable ? notWritable(query.state.context?.identity) : notFound(query.state.contract);
}
