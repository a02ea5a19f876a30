import { faults, resource, useApps } from '../../../resource/fixtures';
import { times } from '../../../support/random';
import { everySource, line, sale, SaleDto, sales, sqlSources, useSales } from './sales';

describe.each(everySource)('relation and bulk writes on the %s source on %s', (kind, engine) => {
  const store = useSales(kind, engine);
  const start = useApps('express');
  const serve = () => start(resource(SaleDto, store.source(), { path: 'sales', bulk: true }));

  beforeEach(async () => {
    await store.reset();
    await store
      .source()
      .createMany(sales(), [
        sale(1, { customer: 1, parcels: [1, 2], tags: ['a', 'b'], lines: [line(1), line(2)] }),
        sale(2, { lines: [line(3)] }),
      ]);
  });

  it.each([
    ['replacing', { parcels: [2, { id: 3 }], tags: ['b', 'c'], lines: [line(2, 5), line(4, 6)] }],
    [
      'changing',
      {
        parcels: { add: [2, 3], remove: [1, 5] },
        tags: { add: ['b', 'c'], remove: ['a', 'z'] },
        lines: { create: [line(4, 6)], update: [line(2, 5)], delete: ['1'] },
      },
    ],
  ])('store the %s form', async (_, body) => {
    const { send } = await serve();
    expect(faults(await send('PATCH', '/sales/1', { customer: 2, ...body }))).toEqual([200]);
    expect(await store.stored()).toEqual({
      sales: [
        { id: 1, code: 'c1', total: 0, customer: 2, gone: false },
        { id: 2, code: 'c2', total: 0, customer: null, gone: false },
      ],
      lines: [
        { id: 2, quantity: 5, sale: 1 },
        { id: 3, quantity: 1, sale: 2 },
        { id: 4, quantity: 6, sale: 1 },
      ],
      parcels: [null, 1, 1, null, null, null],
      tags: ['a', 'b', 'c'],
      links: ['1 b', '1 c'],
    });
  });

  it('name the item that is at fault, and store nothing', async () => {
    const { send } = await serve();
    const before = await store.stored();
    const good = { total: 9, tags: ['new'], parcels: [3] };
    const cases: [string, string, unknown, ...unknown[]][] = [
      ['POST', '', sale(3, { ...good, lines: [line(7), line(8), line(9, 0)] }), 422, 'lines.2.quantity'],
      ['PATCH', '/1', { ...good, customer: 4 }, 422, 'customer'],
      ['PATCH', '/1', { ...good, parcels: [3, 4] }, 422, 'parcels.1'],
      ['PATCH', '/1', { ...good, parcels: { add: [99] } }, 422, 'parcels.add.0'],
      ['PATCH', '/1', { ...good, lines: { update: [line(1, 2), line(3, 2)] } }, 422, 'lines.update.1'],
      ['PATCH', '/1', { ...good, lines: { delete: ['3'] } }, 422, 'lines.delete.0'],
      ['POST', '/bulk', [sale(3, good), sale(4, { total: -1 })], 422, '1.total'],
      ['POST', '/bulk', [sale(3, good), sale(4, { code: 'c1' })], 409, '1.code'],
      ['POST', '/bulk', [sale(3, good), sale(4, { lines: [line(7, 0)] })], 422, '1.lines.0.quantity'],
      [
        'PATCH',
        '/bulk',
        [
          { id: 1, ...good },
          { id: 9, total: 1 },
        ],
        404,
        '1',
      ],
      [
        'PATCH',
        '/bulk',
        [
          { id: 1, ...good },
          { id: 1, total: 1 },
        ],
        422,
        '1',
      ],
      ['PUT', '/bulk', [sale(3, good), sale(2, { parcels: [5, 99] })], 422, '1.parcels.1'],
      ['DELETE', '/bulk?ids=1,9', undefined, 404, '1'],
    ];
    for (const [method, path, body, ...expected] of cases) {
      expect([method, body, ...faults(await send(method, `/sales${path}`, body))]).toEqual([method, body, ...expected]);
      expect(await store.stored()).toEqual(before);
    }
  });

  it('answer in the order sent', async () => {
    const { send } = await serve();
    const { body } = await send('PUT', '/sales/bulk', [sale(5), sale(2, { total: 7 }), sale(3), sale(1)]);
    expect(body.data.map(({ id, total }) => [id, total])).toEqual([
      [5, 0],
      [2, 7],
      [3, 0],
      [1, 0],
    ]);
  });
});

describe.each(sqlSources)('the number of statements on the %s source on %s', (kind, engine) => {
  const store = useSales(kind, engine);

  async function counts(size: number) {
    await store.reset(70);
    const source = store.source();
    const ids = times(size, (at) => at + 5);
    const count = (method: string, ...args: unknown[]) => store.countStatements(() => source[method](sales(), ...args));
    const related = (id: number, tag: string, lineId: number) => ({
      tags: [tag + id],
      lines: [line(id, lineId), line(lineId + id)],
    });
    return {
      create: await count(
        'create',
        sale(1, { parcels: ids, tags: ids.map((id) => `a${id}`), lines: ids.map((id) => line(900 + id)) }),
      ),
      update: await count('update', 1, {
        parcels: [],
        tags: ids.map((id) => `b${id}`),
        lines: ids.map((id) => line(900 + id, id)),
      }),
      link: await count(
        'link',
        1,
        'tags',
        ids.map((id) => `a${id}`),
      ),
      unlink: await count(
        'unlink',
        1,
        'tags',
        ids.map((id) => `b${id}`),
      ),
      createMany: await count(
        'createMany',
        ids.map((id) => sale(id, { customer: id, parcels: [id], ...related(id, 'c', 100) })),
      ),
      updateMany: await count(
        'updateMany',
        ids.map((id) => ({ id, total: id, ...related(id, 'd', 200) })),
      ),
      upsertMany: await count(
        'upsertMany',
        ids.flatMap((id) => [sale(id, { total: id + 1 }), sale(100 + id)]),
      ),
      deleteMany: await count('deleteMany', ids),
    };
  }

  it('is the same for 3 and 60 items', async () => {
    // A source's first writes also ask the database about its tables.
    await counts(1);
    const few = await counts(3);
    expect(Object.values(few)).not.toContain(0);
    expect(await counts(60)).toEqual(few);
  });
});
