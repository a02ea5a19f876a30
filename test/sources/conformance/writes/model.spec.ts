import { isDeepStrictEqual } from 'node:util';
import { randomFrom, runs, seed, times, type Random } from '../../../support/random';
import { refusal } from '../shelter/sources';
import { line, sales, sqlSources, tags, useSales, type Sales } from './sales';

type Stored = Awaited<ReturnType<Sales['stored']>>;
type Write = [table: 'sale' | 'tag', method: string, ...args: unknown[]];

const STEPS = 150;
const names = times(12, (at) => `t${at}`);

/** A write that mostly names rows that are stored, and now and then one that is missing, hidden or taken. */
function randomWrite({ below, pick, some }: Random, stored: Stored, fresh: () => number): Write {
  const slips = () => below(25) === 0;
  const living = stored.sales.filter(({ gone }) => !gone).map(({ id }) => id);
  const anySale = () => (slips() ? pick(9999, ...stored.sales.map(({ id }) => id)) : pick(...living));
  const someSales = () => [...new Set(times(1 + below(3), anySale))];
  const key = () => (slips() ? pick(4, 99) : pick(1, 2, 3, 5, 6));
  const keys = () => [...new Set(times(below(3), key))].map((id) => pick<unknown>(id, { id }));
  const code = () => `c${slips() && living.length > 0 ? anySale() : fresh()}`;
  const anyLine = (id = fresh()) => line(id, 1 + below(9));
  const links = (list: () => unknown[]) => pick<unknown>(list(), { add: list() }, { add: list(), remove: list() });
  const sometimes = (values: object) => Object.fromEntries(Object.entries(values).filter(() => below(2) === 0));

  function lines(id: number) {
    const own = stored.lines.filter(({ sale }) => sale === id || below(200) === 0).map((each) => each.id);
    const [kept, added] = [own.filter(() => below(2) === 0), times(below(3), () => anyLine())];
    const update = kept.map((each) => anyLine(each));
    const dropped = own.filter((each) => !kept.includes(each) && below(2) === 0);
    return pick<unknown>([...update, ...added], { create: added, update, delete: dropped.map(String) });
  }

  const relations = (id: number) =>
    sometimes({
      customer: pick<unknown>(null, key(), { id: key() }),
      parcels: links(keys),
      tags: links(() => some(names, 3)),
      lines: lines(id),
    });
  const whole = (id = fresh()) => ({ id, code: code(), total: below(100), ...relations(id) });
  const changes = (id: number) => ({ ...sometimes({ code: code(), total: below(100) }), ...relations(id) });
  const createMany = (): Write => ['sale', 'createMany', times(1 + below(3), () => whole())];
  if (living.length < 3) return createMany();

  const [id, linking] = [anySale(), pick('link', 'link', 'unlink')];
  const byCode = stored.sales.filter((row) => !row.gone && below(3) === 0).slice(0, 3);
  return pick<() => Write>(
    createMany,
    () => ['sale', 'create', whole()],
    () => ['sale', 'update', id, changes(id)],
    () => ['sale', 'updateMany', someSales().map((each) => ({ id: each, ...changes(each) }))],
    () => ['sale', 'upsertMany', [whole(), ...someSales().map((each) => whole(each))]],
    () => [
      'sale',
      'upsertMany',
      [...byCode.map((row) => ({ ...whole(row.id), code: row.code })), whole()],
      { by: 'code' },
    ],
    () => ['sale', 'deleteMany', someSales()],
    () => ['sale', linking, id, 'tags', some(names, 4)],
    () => ['sale', linking, id, ...pick<unknown[]>(['parcels', keys()], ['customer', [key()]])],
    () => (stored.tags.length > 0 ? ['tag', linking, pick(...stored.tags), 'sales', someSales()] : createMany()),
  )();
}

async function apply(store: Sales, [table, method, ...args]: Write) {
  const source = store.source(table);
  if (table === 'tag') args[0] = (await source.list(tags())).data.find(({ name }) => name === args[0]).id;
  const outcome = await refusal(source[method](table === 'tag' ? tags() : sales(), ...structuredClone(args)));
  return { outcome, stored: await store.stored() };
}

describe.each(times(runs, (run) => seed + run))('random relation and bulk writes from seed %i', (start) => {
  const array = useSales('array', 'memory');
  const history: { write: Write; outcome: unknown[]; before: Stored; stored: Stored }[] = [];

  beforeAll(async () => {
    const random = randomFrom(start);
    let last = 0;
    await array.reset();
    while (history.length < STEPS) {
      const before = await array.stored();
      const write = randomWrite(random, before, () => ++last);
      history.push({ write, before, ...(await apply(array, write)) });
    }
  });

  it('mostly succeed, and change every table', () => {
    const changing = history.filter(({ before, stored }) => !isDeepStrictEqual(before, stored));
    expect(changing.length).toBeGreaterThan(STEPS / 2);
    for (const table of ['sales', 'lines', 'parcels', 'links'])
      expect(
        changing.filter(({ before, stored }) => !isDeepStrictEqual(before[table], stored[table])).length,
      ).toBeGreaterThan(10);
  });

  it('sometimes fail, and then store nothing', () => {
    const failed = history.filter(({ outcome }) => outcome[0] !== 'accepted');
    expect(failed.length).toBeGreaterThan(5);
    for (const { before, stored } of failed) expect(stored).toEqual(before);
  });

  describe.each(sqlSources)('on the %s source on %s', (kind, engine) => {
    const store = useSales(kind, engine);

    it('end as on the array, and leave the same rows', async () => {
      await store.reset();
      for (const { write, outcome, stored } of history) {
        const actual = await apply(store, write);
        const step = JSON.stringify(write);
        expect({ step, ...actual }).toEqual({ step, outcome, stored });
      }
    });
  });
});
