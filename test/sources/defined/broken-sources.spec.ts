import { DeclarationError, RequestError } from 'nestjs-apivalk';
import { conformanceTests, defineSource, type ConformanceOptions } from 'nestjs-apivalk/source';
import { Finder } from './documents/finder';
import { documentDefinition } from './documents/from-documents';
import { Steps } from './documents/steps';
import { Store } from './documents/store';

type Override = (this: any, right: (...values: any[]) => any, ...values: any[]) => any;

/** Members of the document source to replace. Each gets the right one as its first argument. */
interface Flaw {
  finder?: Record<string, Override>;
  steps?: Record<string, Override>;
  definition?: Record<string, Override>;
}

function override(target: any, right: any, members: Record<string, Override> = {}) {
  for (const [name, wrong] of Object.entries(members)) {
    target[name] = function (this: any, ...values: any[]) {
      return wrong.call(this, right[name]?.bind(this), ...values);
    };
  }
  return target;
}

function creating({ finder, steps, definition }: Flaw): ConformanceOptions['create'] {
  const parts = { Finder: class extends Finder {}, Steps: class extends Steps {} };
  override(parts.Finder.prototype, Finder.prototype, finder);
  override(parts.Steps.prototype, Steps.prototype, steps);
  return (tables) => {
    const store = Store.filled(tables);
    return (table) => {
      const right = documentDefinition(store, table, parts);
      return defineSource(override({ ...right }, right, definition));
    };
  };
}

const withPage = (change: (page: any, query: any) => object): Flaw => ({
  definition: {
    read: async (right, query, session) =>
      ((page) => ({ ...page, ...change(page, query) }))(await right(query, session)),
  },
});

const threeValuedNot: Flaw = {
  finder: {
    passes(right, row, condition) {
      const field = condition.kind === 'not' && condition.condition.kind !== 'present' && condition.condition.field;
      return field && this.stored(row, field) == null ? false : right(row, condition);
    },
  },
};
const ignoresRelatedScope: Flaw = { finder: { related: (right, row, relation) => right(row, relation, false) } };
const ignoresNull: Flaw = {
  steps: {
    assigned: (right, document, all) =>
      right(
        document,
        all.filter(({ value }) => value !== null),
      ),
  },
};

/** What a source does wrong, the beginning of the name of a test that must fail for it, and the flaw. */
const broken: [string, string, Flaw][] = [
  ["has SQL's three-valued NOT", 'gives rows with NULL', threeValuedNot],
  ["has SQL's three-valued NOT", 'agrees on random lists', threeValuedNot],
  [
    'takes an empty or for true',
    'takes an empty and',
    { finder: { passes: (right, row, each) => each.conditions?.length === 0 || right(row, each) } },
  ],
  [
    'compares bigints as doubles',
    'compares numbers',
    { finder: { compare: (right, field, a, b) => (field.type === 'bigint' ? a - b : right(field, a, b)) } },
  ],
  [
    'compares decimals as text',
    'compares numbers',
    { finder: { compare: (right, field, a, b) => right(field.type === 'decimal' ? { type: 'string' } : field, a, b) } },
  ],
  [
    'sorts text by UTF-16 unit',
    'compares text',
    {
      finder: {
        compare: (right, field, a, b) => (field.type === 'string' ? Number(a > b) - Number(a < b) : right(field, a, b)),
      },
    },
  ],
  [
    'ignores case in a scope',
    'keeps to a row scope',
    { finder: { holds: (right, value, test) => right(test.exact ? value.toLowerCase() : value, test) } },
  ],
  [
    'ignores trailing spaces in a scope',
    'keeps to a row scope',
    { finder: { holds: (right, value, test) => right(test.exact ? value.trimEnd() : value, test) } },
  ],
  [
    'keeps combining accents',
    'matches text without',
    { finder: { holds: (right, value, test) => right(value, { ...test, ignoresAccents: false }) } },
  ],
  ['lists deleted rows', 'leaves out deleted', { finder: { isDeleted: () => false } }],
  [
    'drops the tie-breaker',
    'breaks ties',
    { finder: { sorted: (right, rows, order) => right(rows, order.length > 1 ? order.slice(0, -1) : order) } },
  ],
  [
    'sorts NULL as the largest value',
    'sorts by each type',
    {
      finder: {
        sorted: (right, rows, order) =>
          right(
            rows,
            order.map((key) => ({ ...key, nullsFirst: key.descending })),
          ),
      },
    },
  ],
  ['reads no row beyond the limit', 'tells whether more follow', withPage(() => ({ more: false }))],
  ['counts only its page', 'cuts pages', withPage(({ data }) => ({ total: data.length }))],
  [
    'ignores the cursor',
    'walks by cursor both',
    {
      finder: {
        page(_, rows) {
          return this.sorted(rows, this.query.order);
        },
      },
    },
  ],
  [
    'does not turn a backward page round',
    'walks by cursor both',
    withPage(({ data }, { paginator }) => ({ data: paginator.backward ? data.toReversed() : data })),
  ],
  ['ignores the related scope', 'hides related rows outside their scope from filters', ignoresRelatedScope],
  ['ignores the related scope', 'hides related rows outside their scope from includes', ignoresRelatedScope],
  ['ignores the related scope', 'hides related rows outside their scope from derived', ignoresRelatedScope],
  ['ignores the related scope', 'aggregates through a relation', ignoresRelatedScope],
  ['ignores the related scope', 'counts a row once', ignoresRelatedScope],
  ['ignores the related scope', 'links and unlinks', ignoresRelatedScope],
  [
    'applies scopes inside a scope',
    'lets a row scope look',
    { finder: { related: (right, row, relation) => right(row, relation, true) } },
  ],
  ['shows deleted related rows', 'hides deleted related', { finder: { hidesRelated: () => false } }],
  [
    'ignores refinements',
    'filters, sorts and limits',
    { finder: { included: (right, row, relation) => right(row, relation) } },
  ],
  [
    'leaves out the group of NULL',
    'groups in ascending',
    {
      definition: {
        aggregate: async (right, ...all) => (await right(...all)).filter(({ group }) => !group.includes(null)),
      },
    },
  ],
  [
    'does not sort facets',
    'counts facets',
    { definition: { facets: async (right, ...all) => (await right(...all)).map((values) => values.toReversed()) } },
  ],
  [
    'refuses a feature that it declares',
    'serves each feature',
    {
      finder: {
        holds(right, value, test) {
          if (test.kind === 'match')
            throw RequestError.invalid({ property: 'title', code: 'not_supported', message: 'No' });
          return right(value, test);
        },
      },
    },
  ],
  [
    'does not read a batch again',
    'reads the rows of a batch again',
    {
      definition: {
        readForLock: async (right, ...all) => (({ page }) => ({ page, relock: async () => page }))(await right(...all)),
      },
    },
  ],
  [
    'commits a batch that is left',
    'commits each batch',
    {
      definition: { transaction: (right, session, work, isBatch) => (isBatch ? work(session) : right(session, work)) },
    },
  ],
  ['cannot clear a field', 'creates, changes and clears', ignoresNull],
  ['cannot clear a field', 'agrees on random writes', ignoresNull],
  [
    'gives new keys in another order',
    'makes up ids',
    { steps: { insert: async (right, ...all) => (await right(...all)).reverse() } },
  ],
  ['has no unique columns', 'refuses a taken id', { steps: { save: (right, document) => right(document, []) } }],
  ['finds every reference', 'refuses a reference', { ...ignoresRelatedScope, steps: { reach: async () => 'found' } }],
  [
    'removes rows that it should mark',
    'deletes softly',
    {
      steps: {
        markDeleted(_, query, rows) {
          return this.remove(query, rows);
        },
      },
    },
  ],
  [
    'has no savepoints among its steps',
    'writes all rows or none',
    {
      steps: {
        savepoint(_, work) {
          return work(this);
        },
      },
    },
  ],
  [
    'does not keep writers apart',
    'lets only one of two',
    {
      definition: {
        write: async (right, session, work) => {
          const draft = new Store(session.tables, session.collections);
          const result = await right(draft, work);
          session.collections = draft.collections;
          return result;
        },
      },
    },
  ],
  [
    'forgets to roll back a write',
    'writes no row that is',
    { definition: { write: (right, session, work) => right({ transaction: (steps) => steps(session) }, work) } },
  ],
  [
    'forgets to roll back a transaction',
    'rolls back a transaction',
    { definition: { transaction: (_, session, work) => work(session) } },
  ],
  [
    'has no savepoints',
    'rolls back only the inner',
    {
      definition: {
        transaction(right, session, work) {
          return session === this.session ? right(session, work) : work(session);
        },
      },
    },
  ],
];

const testNamed = (beginning: string, options: ConformanceOptions) =>
  conformanceTests(options).find(({ name }) => name.startsWith(beginning))!;

describe('the published suite', () => {
  it.each(broken)('fails a source that %s, in "%s …"', async (_, name, flaw) => {
    await expect(testNamed(name, { create: creating(flaw) }).run()).rejects.toMatchObject({ code: 'ERR_ASSERTION' });
  });

  it('fails a source whose tables do not share their transactions', async () => {
    const create = (tables) => {
      const stores = { book: Store.filled(tables), other: Store.filled(tables) };
      return (table) => defineSource(documentDefinition(stores[table] ?? stores.other, table));
    };
    await expect(testNamed("lets another table's source", { create }).run()).rejects.toThrow('list of Author');
  });

  it('prints the query and the seed, and fails alike for the same seed', async () => {
    const failure = (seed: number) =>
      testNamed('agrees on random lists', { create: creating(threeValuedNot), seed })
        .run()
        .catch(({ message }) => message);
    expect(await failure(5)).toMatch(/^list of DerivedBook.* \?filter=.*\(seed 5\)/);
    expect(await failure(5)).toBe(await failure(5));
    expect((await failure(6)).split('(seed')[0]).not.toBe((await failure(5)).split('(seed')[0]);
  });

  it("prints the query beside an error of the store's own", async () => {
    const create = creating({ definition: { read: () => Promise.reject(new Error('No route to the store')) } });
    await expect(testNamed('reads each type', { create }).run()).rejects.toThrow(
      /list of Book[^]*No route to the store/,
    );
  });

  it('fills the store again only after a test that has written, even if tests start together', async () => {
    const create = jest.fn(creating({}));
    const names = /^(reads each type|compares dates|deletes softly|rolls back a transaction)/;
    const tests = conformanceTests({ create }).filter(({ name }) => names.test(name));
    await Promise.all(tests.map(({ run }) => run()));
    expect([tests.length, create.mock.calls.length]).toEqual([4, 2]);
  });

  it('skips a test only by its name and with a reason', () => {
    const [create, name] = [creating({}), 'reads each type of value'];
    const skipped = conformanceTests({ create, skip: { [name]: 'no dates' } }).filter(({ skip }) => skip);
    expect(skipped).toMatchObject([{ name, skip: 'no dates' }]);
    for (const options of [{ skip: { reads: 'no dates' } }, { skip: { [name]: '' } }, { runs: 0 }, { seed: NaN }])
      expect(() => conformanceTests({ create, ...options })).toThrow(DeclarationError);
  });
});
