import { notFound, staleVersion, versionOf } from '../query/read-one';
import { implementationOf } from './handlers';
import type { ResourceCall } from './resource-call';
import type { ResourceRoute } from './resource-route';
import { sourceOf, type ResourceController } from './resource.controller';

/**
 * Checks `If-Match` against what `view` gives, before an override that may never reach the source. If it does reach
 * it, the source checks again under the row's lock.
 */
export async function checkVersion(instance: object, resource: ResourceRoute, call: ResourceCall): Promise<void> {
  const { id, query } = call.url;
  if (!sourceOf(instance) && !implementationOf(resource.route.controller, 'view')) throw staleVersion();
  const context = { ...call.context, query: resource.operation === 'restore' ? query.withDeleted('only') : query };
  const row = await (instance as ResourceController<unknown, unknown>).view(id, context);
  if (!row) throw notFound();
  if (!call.versionsFor(id)!.includes(call.versionOf(row) ?? versionOf(resource.contract, row))) throw staleVersion();
}
