import { times } from '../../../support/random';
import { everySource, line, sale, sales, useSales } from './sales';

const ids = times(10, (at) => at + 5);
const names = ids.map((id) => `t${id}`);

/** Six writers at once, of which every other one has the items in the opposite order. */
async function overlap<Item>(items: Item[], write: (items: Item[], writer: number) => Promise<unknown>) {
  const outcomes = await Promise.allSettled(
    times(6, (writer) => write(writer % 2 ? items.toReversed() : items, writer)),
  );
  expect(outcomes.filter(({ status }) => status === 'rejected')).toEqual([]);
}

const distinct = (values: unknown[]) => new Set(values).size;

describe.each(everySource)('overlapping writes on the %s source on %s', (kind, engine) => {
  const store = useSales(kind, engine);
  const createAll = () =>
    store.source().createMany(
      sales(),
      ids.map((id) => sale(id)),
    );
  beforeEach(() => store.reset(14));

  it('update the same rows, and one of them wins whole', async () => {
    await createAll();
    await overlap(ids, (order, writer) =>
      store.source().updateMany(
        sales(),
        order.map((id) => ({ id, total: writer + 1, lines: [line(100 * writer + id, writer + 1)] })),
      ),
    );
    const stored = await store.stored();
    expect(stored.lines.map((row) => row.sale)).toEqual(ids);
    expect(distinct([...stored.sales.map(({ total }) => total), ...stored.lines.map(({ quantity }) => quantity)])).toBe(
      1,
    );
  });

  it('upsert the same new rows once', async () => {
    await overlap(ids, (order, writer) =>
      store.source().upsertMany(
        sales(),
        order.map((id) => sale(id, { total: writer })),
      ),
    );
    const stored = await store.stored();
    expect(stored.sales.map(({ id }) => id)).toEqual(ids);
    expect(distinct(stored.sales.map(({ total }) => total))).toBe(1);
  });

  it('create the same missing tags once', async () => {
    await createAll();
    await overlap(names, (tags, writer) => store.source().update(sales(), ids[writer], { tags }));
    const { tags, links } = await store.stored();
    expect(tags).toEqual(names.toSorted());
    expect(links).toHaveLength(60);
  });

  it('add the same links once', async () => {
    await store.source().createMany(sales(), [sale(1, { tags: names }), sale(2)]);
    await overlap(names, (tags) => store.source().link(sales(), 2, 'tags', tags));
    expect((await store.stored()).links).toHaveLength(20);
  });

  it('claim the same children, and one parent gets them all', async () => {
    await createAll();
    await overlap(ids, (parcels, writer) => store.source().update(sales(), ids[writer], { parcels }));
    const owners = (await store.stored()).parcels.slice(4);
    expect(ids).toContain(owners[0]);
    expect(distinct(owners)).toBe(1);
  });
});
