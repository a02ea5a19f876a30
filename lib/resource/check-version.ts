import { notFound } from '../query/source/read-one';
import { hasVersion, staleVersion, versionOf } from '../query/source/version';
import { implementationOf } from './handlers';
import type { ResourceCall } from './resource-call';
import { ownDecoratorsOf } from './resource-parameter';
import type { ResourcePlan } from './resource-plan';
import { ResourceController, sourceOf } from './resource.controller';

/**
 * Checks `If-Match` against what `view` gives, before an override that may never reach the source. If it does reach
 * it, the source checks again under the row's lock.
 */
export async function checkVersion(instance: object, resource: ResourcePlan, call: ResourceCall): Promise<void> {
  const { id, query } = call.url;
  const { controller } = resource.route;
  if (!sourceOf(instance) && !implementationOf(controller, 'view')) throw staleVersion();
  const context = { ...call.context, query: resource.operation === 'restore' ? query.withDeleted('only') : query };
  // Only Nest can fill the parameters that an override has decorated itself.
  const isUncallable = sourceOf(instance) && ownDecoratorsOf({ controller, key: 'view' }).length > 0;
  const viewer = (isUncallable ? ResourceController.prototype : instance) as ResourceController<unknown, unknown>;
  const row = await viewer.view.call(instance, id, context);
  if (!row) throw notFound();
  if (!hasVersion(call.versionsFor(id)!, call.versionOf(row) ?? versionOf(query.state, row))) throw staleVersion();
}
