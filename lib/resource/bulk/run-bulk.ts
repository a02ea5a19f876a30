import { HttpException } from '@nestjs/common';
import { describeError } from '../../errors/describe-error';
import { RequestError } from '../../query/errors/errors';
import { placed } from '../../query/errors/placed';
import type { Row } from '../../query/rows/row';
import { copyOf } from '../../query/rows/set-at';
import { readOne } from '../../query/source/read-one';
import { isFull, WRITE_ENGINE, type FullSource, type WritableSource } from '../../query/source/writable-source';
import { asNew, checkSentBack, SENT_BACK, type WriteInput } from '../../query/writes/write-input';
import { checkWritable, viewStored } from '../check-before';
import type { ResourceCall } from '../resource-call';
import type { ResourcePlan } from '../resource-plan';
import { sourceFor, type ResourceController } from '../resource.controller';

type Controller = ResourceController<unknown, unknown>;

/** Writes all the items or none. If the app overrides an operation, each item goes through the override. */
export async function runBulk(
  controller: Controller,
  resource: ResourcePlan,
  call: ResourceCall,
  items: readonly WriteInput[],
): Promise<unknown[]> {
  const source = sourceFor(controller, resource.operation) as WritableSource;
  if (resource.isOverridden || !isFull(source))
    return source.transaction(() => oneByOne(controller, source, resource, call, items));

  // The response has no ETags, so the rows need no versions.
  const [query, { ids }] = [call.url.query.with({ versionFields: [] }), call.url];
  const writes = {
    create: (full: FullSource) => full.createMany(query, items),
    update: (full: FullSource) => full.updateMany(query, items),
    upsert: (full: FullSource) =>
      full.upsertMany<Row>(query as never, items, { by: resource.bulk!.by?.map(({ name }) => name) }),
    delete: (full: FullSource) =>
      full.deleteMany(
        query,
        ids.map((id) => call.keyOf(id)),
      ),
  };
  const rows = await writes[resource.bulk!.operation](source);
  for (const row of rows) call.rememberWrite(row);
  return rows.map(({ data }) => data);
}

async function oneByOne(
  controller: Controller,
  source: WritableSource,
  resource: ResourcePlan,
  call: ResourceCall,
  sent: readonly WriteInput[],
) {
  const { operation, by = resource.id } = resource.bulk!;
  const { context, url } = call;
  const idIn = (row: Row) =>
    resource.id.length === 1
      ? row[resource.id[0]!.name]
      : Object.fromEntries(resource.id.map(({ name }) => [name, row[name]]));
  const items =
    operation === 'delete'
      ? url.ids.map((id): WriteInput => (resource.id.length === 1 ? { [resource.id[0]!.name]: id } : (id as Row)))
      : sent;
  const keys = items.map((item) =>
    operation === 'create' || by.some(({ name }) => item[name] === undefined)
      ? undefined
      : Object.fromEntries(by.map(({ name }) => [name, item[name]])),
  );
  const stored = await lockAll(source, call, keys, operation === 'upsert');

  async function write(item: WriteInput, row: Row | undefined): Promise<unknown> {
    if (operation === 'create' || (operation === 'upsert' && !row)) return controller.create(asNew(item), context);
    const id = idIn(operation === 'upsert' ? row! : item);
    await checkWritable(controller, call, id, operation === 'delete' ? 'delete' : 'update');
    if (operation === 'delete') return controller.delete(id, context);
    if (item[SENT_BACK]) checkSentBack(resource.contract, item, await viewStored(controller, resource, call, id));
    const input = copyOf(item);
    for (const { name } of resource.id) delete input[name];
    return controller.update(id, input, context);
  }

  const results = [];
  const seen = new Set<string>();
  for (const [index, item] of items.entries()) {
    const path = String(index);
    if (keys[index] && seen.size === seen.add(JSON.stringify(stored[index] ?? keys[index])).size)
      throw RequestError.invalid({
        property: path,
        code: 'invalid_value',
        message: `${path} names the same row as an earlier item`,
      });
    results.push(
      await write(item, stored[index]).catch((error: unknown) =>
        Promise.reject(placed(asRequestError(error), path) as Error),
      ),
    );
  }
  return results;
}

/**
 * Locks the rows in a fixed order, whatever the order of the items, to avoid deadlocks. Returns each existing row's id.
 */
async function lockAll(
  source: WritableSource,
  { url: { query } }: ResourceCall,
  keys: readonly (Row | undefined)[],
  needsIds: boolean,
) {
  const named = keys.filter((key) => key !== undefined);
  const found: (Row | undefined)[] =
    isFull(source) && named.length > 0 ? await source[WRITE_ENGINE].lockAll(query, named) : [];
  for (const key of !isFull(source) && needsIds ? named : []) {
    const where = Object.fromEntries(Object.entries(key).map(([name, value]) => [name, { eq: value }]));
    found.push((await readOne(source, query.where(where), query.state.contract.id))?.data as Row | undefined);
  }
  let next = 0;
  return keys.map((key) => key && found[next++]);
}

/** Turns an override's `HttpException` into a `RequestError`, which can name the item that failed. */
function asRequestError(error: unknown): unknown {
  if (!(error instanceof HttpException) || error.getStatus() >= 500) return error;
  const { status, message, issues } = describeError(error);
  return new RequestError(status, message, issues, { cause: error });
}
