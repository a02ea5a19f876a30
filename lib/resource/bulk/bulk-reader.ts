import type { Field } from '../../query/fields/contract';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { Row } from '../../query/rows/row';
import { notFound } from '../../query/source/read-one';
import { Invalid } from '../../query/values/invalid';
import { isPlainObject } from '../../query/values/is-plain-object';
import { AS_NEW, type WriteInput } from '../../query/writes/write-input';
import { requestInput } from '../../validation/http/request-input';
import { ItemReader, type Place } from '../body/item-reader';
import type { ItemShape } from '../body/item-shape';
import type { BodyReader } from '../resource-plan';

const notAnArray = new Invalid('invalid_type', 'must be an array');

/**
 * Reads the items of a bulk write, each as its single operation would.
 *
 * @param by the fields that an upsert matches by, if not the id.
 */
export function bulkReader(
  shapes: { readonly create: ItemShape | undefined; readonly update: ItemShape | undefined },
  by: readonly Field[] | undefined,
): BodyReader {
  const { create, update } = shapes;
  const { input, contract } = (update ?? create)!;

  async function readItem(
    reader: ItemReader,
    place: Omit<Place, 'shape'>,
    sent: unknown,
  ): Promise<WriteInput | undefined> {
    if (!update) return reader.item({ ...place, shape: create! }, 'create', sent);
    if (!create) return reader.named({ ...place, shape: update }, sent);
    const isNamed =
      by !== undefined ||
      !update.hasGeneratedId ||
      !isPlainObject(sent) ||
      update.id.some(({ name }) => (sent as Row)[name] != null);
    if (!isNamed) return reader.item({ ...place, shape: create }, 'create', sent);
    const item = await reader.either({ ...place, shape: update }, sent, by ?? update.id, create);
    // A new row would get another id than the one that was sent.
    return item && !by && update.hasGeneratedId ? Object.assign(item, { [AS_NEW]: notFound(contract) }) : item;
  }

  return async (request, { url: { query, parents, issues } }) => {
    const { limits } = query.state.settings;
    const [sent, encoding] = requestInput(request, 'body');
    if (!Array.isArray(sent)) return { value: undefined, issues: [notAnArray.at('body')] };
    if (sent.length > limits.bulkItems)
      return { value: undefined, issues: [limitExceeded('bulkItems', limits).at('body')] };

    const reader = new ItemReader(query, parents, encoding, issues.length > 0);
    const items: (WriteInput | undefined)[] = [];
    for (const item of sent as unknown[])
      if (!reader.isFull) items.push(await readItem(reader, { path: String(items.length), depth: 0 }, item));
    input.markValidated(items);
    return { value: items, issues: reader.issues };
  };
}
