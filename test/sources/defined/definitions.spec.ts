import { ApiField, ApiFilter, ApiRelation, DeclarationError, fromArray, ListQuery, sql } from 'nestjs-apivalk';
import { defineSchema, defineSource, pageOf, refinementOf, sqlParts } from 'nestjs-apivalk/source';
import { documentDefinition, fromDocuments } from './documents/from-documents';
import { Finder } from './documents/finder';
import { Steps } from './documents/steps';
import { ItemDto, PlainItemDto, ShelfDto, shop } from './shop';

const items = ListQuery.for(ItemDto, { context: {} });
const shelves = ListQuery.for(ShelfDto, { context: {} });
const changed = (changes: object): any => defineSource<any>({ ...documentDefinition(shop(), 'item'), ...changes });
const readOnly = { write: undefined, transaction: undefined, readForLock: undefined };
const firstBatch = (source: any, options?: object) => source.pages(items, options)[Symbol.asyncIterator]().next();

async function expectMistake(work: () => unknown, message: RegExp) {
  const error = await (async () => work())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DeclarationError);
  expect((error as Error).message).toMatch(message);
}

describe('a definition', () => {
  it.each<[object, RegExp]>([
    [{ read: undefined }, /has no read/],
    [{ supports: undefined }, /what it supports/],
    [{ supports: ['txet'] }, /"txet", which is no feature/],
    [{ transaction: undefined, readForLock: undefined }, /write without transactions/],
    [{ transaction: undefined, write: undefined }, /lock rows without transactions/],
    [{ supports: [] }, /Add 'withDeleted'/],
    [{ schema: undefined }, /cannot write relations/],
  ])('is refused with %o', (changes, message) => expectMistake(() => changed(changes), message));

  it.each<[string, object, (source: any) => unknown]>([
    ['aggregate', { aggregate: undefined }, (source) => source.aggregate(items, {})],
    ['aggregate', { aggregate: undefined }, (source) => source.list(items.withAggregates({ max: ['id'] }))],
    ['readForLock', { readForLock: undefined }, (source) => firstBatch(source, { lock: true })],
    ['transaction', readOnly, (source) => firstBatch(source, { transaction: true })],
    ["'cursors'", { ...readOnly, supports: [] }, firstBatch],
  ])('tells code that it lacks %s', (member, changes, work) =>
    expectMistake(() => work(changed(changes)), new RegExp(`^fromDocuments: it cannot .* definition ${member}`)),
  );

  it.each<[string, (source: any) => unknown]>([
    ['markDeleted', (source) => source.delete(items, 1)],
    ['related', (source) => source.update(items, 1, { shelf: { id: 1 } })],
  ])('tells code that its steps lack %s', (step, work) => {
    const parts = { Finder, Steps: class extends Steps {} };
    parts.Steps.prototype[step] = undefined;
    return expectMistake(
      () => work(defineSource(documentDefinition(shop(), 'item', parts))),
      new RegExp(`step ${step}`),
    );
  });

  it('refuses a write of a relation without relationWrites, and takes one of its key', async () => {
    const source = changed({ supports: ['relations', 'relatedScopes', 'includes', 'withDeleted'] });
    const refusal = { status: 422, issues: [{ property: 'shelf', code: 'not_supported' }] };
    await expect(source.update(items, 3, { shelf: { id: 1 } })).rejects.toMatchObject(refusal);
    await expect(source.link(items, 3, 'shelf', [1])).rejects.toMatchObject(refusal);
    expect((await source.update(items, 3, { shelfId: 1 })).data.shelfId).toBe(1);
  });

  it('refuses a write that may refer to a scoped row, if its schema lacks the relation', async () => {
    class ReferringDto extends PlainItemDto {
      @ApiField({ type: 'integer' }) shelfId!: number;
      @ApiRelation(() => ShelfDto) shelf?: object;
    }
    const query = ListQuery.for(ReferringDto, { context: {} });
    for (const schema of [undefined, defineSchema({ item: {} }, 'item')])
      await expectMistake(() => changed({ schema, supports: [] }).update(query, 1, { shelfId: 2 }), /no such relation/);
  });

  it.each<[string, any, RegExp]>([
    ['a missing table', { table: 'rack', holder: 'own', on: { shelfId: 'id' } }, /no table "rack"/],
    ['no columns', { table: 'shelf', holder: 'own' }, /which columns pair up/],
    ['a key of unknown type', { table: 'shelf', holder: 'own', on: { code: 'code' } }, /type of code/],
  ])('reports a relation with %s', (_, shelf, message) => {
    const schema = defineSchema({ item: { relations: { shelf } }, shelf: {} }, 'item');
    return expectMistake(() => changed({ schema }).update(items, 1, { shelf: { id: 1 } }), message);
  });

  it.each<[string, (query: any) => object, any, RegExp]>([
    ['a total', (query) => pageOf(query, []), items, /gave no total/],
    [
      'an included relation',
      (query) => pageOf(query, [{ id: 1 }], { total: 1 }),
      items.include('shelf'),
      /did not load/,
    ],
    ['edges', () => ({ data: [{ id: 1 }], more: true }), items.paginate({ cursor: undefined }), /without edges/],
  ])('is told when its page lacks %s', (_, read, query, message) =>
    expectMistake(() => changed({ read: async (view) => read(view) }).list(query), message),
  );
});

describe('the query that a definition gets', () => {
  class RackDto {
    @ApiField({ type: 'integer' }) id!: number;
    @ApiField() @ApiFilter() name!: string;
    @ApiRelation(() => [PlainItemDto]) items?: object[];
  }
  const rows = [1, 2].map((id) => ({ id, name: `é${id}`, items: [2, 1].map((item) => ({ id: item, name: '' })) }));
  const later = async () => (await fromArray(rows).list(ListQuery.parse(RackDto, 'include=items'))).toJSON();

  it.each<[string, (query: any) => unknown]>([
    ['order', ({ order }) => order.pop()],
    ['sort key', ({ order }) => (order[0].descending = true)],
    ['fields', ({ selection }) => selection.fields.pop()],
    ['path of a field', ({ selection }) => selection.fields[1].from.shift()],
    ['field', ({ selection }) => (selection.fields[1].type = 'integer')],
    ['id', ({ key }) => key.pop()],
    ["contract's fields", ({ contract }) => contract.fields.delete('name')],
    ['empty scope', (query) => query.scopeOf(query.contract).conditions.push({ kind: 'or', conditions: [] })],
    ['letters of a pattern', ({ condition }) => condition.pattern[1][0].pop()],
    ["children's order", ({ selection }) => (refinementOf(selection.includes[0]) as any).order.pop()],
    ['limits', ({ limits }) => (limits.includedRows = 0)],
    ['parameters', ({ parameters }) => (parameters.include = false)],
    ['paginator', ({ paginator }) => paginator.limit++],
    ['narrowed copy', (query) => query.selecting([], 1).condition.pattern.pop()],
  ])('throws at a change of its %s, which leaves later requests as they were', async (_, change) => {
    const before = await later();
    const source = changed({ read: async (query) => change(query) });
    await expect(source.list(ListQuery.parse(RackDto, 'include=items&name[contains]=é'))).rejects.toThrow(
      /cannot (change|assign|add|delete|remove)/i,
    );
    expect(await later()).toEqual(before);
  });

  it("leaves the app's own objects open, and takes a nested DTO that holds itself", async () => {
    const [modes, bound, context] = [['list'] as any, [1], { locale: 'en' }];
    class PartDto {
      @ApiField({ type: () => [PartDto] }) inner!: object[];
    }
    class MachineDto {
      @ApiField({ type: 'integer', modes }) id!: number;
      @ApiField({ type: () => PartDto }) part!: object;
    }
    const query = ListQuery.for(MachineDto, { context }).where(sql`id IN (${bound})`.inMemory(() => true));
    expect((await changed({}).list(query)).total).toBe(3);
    expect([modes, bound, context].some(Object.isFrozen)).toBe(false);
  });
});

describe('sqlParts', () => {
  const fragment = sql`${sql`lower(${sql.column('name')})`} IN (${["o'b", 2]}) OR id IN (${[]})`.on(
    'mysql',
    sql`FALSE`,
  );
  const spelt = (dialect?: 'mysql' | 'sqlite') =>
    sqlParts(fragment, dialect)
      .map((part) =>
        part.kind === 'text' ? part.text : part.kind === 'column' ? `[${part.property}]` : `<${part.value}>`,
      )
      .join('');

  it("keeps text, columns and values apart, and takes a dialect's own spelling", () => {
    expect(spelt()).toBe("lower([name]) IN (<o'b>, <2>) OR id IN (NULL)");
    expect([spelt('mysql'), spelt('sqlite')]).toEqual(['FALSE', spelt()]);
  });
});

describe('the transactions of defined sources', () => {
  const names = (store) => ['item', 'shelf'].map((table) => store.get(table, '[1]').name);

  it('take in a source with the same session, with its handle, but not one of another store', async () => {
    const [store, other] = [shop(), shop()];
    const work = fromDocuments(store, 'item').transaction(async (bound) => {
      await bound.update(items, 1, { name: 'new' });
      await fromDocuments(store, 'shelf').update(shelves, 1, { name: 'new' });
      await fromDocuments(other, 'shelf').update(shelves, 1, { name: 'new' });
      expect(fromDocuments(store, 'shelf').handle).toBe(bound.handle);
      expect([names(bound.handle), names(store)]).toEqual([
        ['new', 'new'],
        ['cup', 'top'],
      ]);
      throw new Error('Give up');
    });
    await expect(work).rejects.toThrow('Give up');
    expect([names(store), names(other)]).toEqual([
      ['cup', 'top'],
      ['cup', 'new'],
    ]);
  });

  it('are not seen by a request that runs beside them', async () => {
    const source = fromDocuments(shop(), 'item');
    let [written, finish] = [() => {}, () => {}];
    const hasWritten = new Promise<void>((resolve) => (written = resolve));
    const work = source.transaction(async () => {
      await source.update(items, 1, { name: 'new' });
      await new Promise<void>((resolve) => ((finish = resolve), written()));
    });
    await hasWritten;
    expect((await source.view(items, 1)).data.name).toBe('cup');
    finish();
    await work;
    expect((await source.view(items, 1)).data.name).toBe('new');
  });

  it('run the savepoints of parallel writes one at a time, and wait for a write that nobody awaits', async () => {
    const store = shop();
    const { write, ...rest } = documentDefinition(store, 'item');
    const open: number[] = [0];
    const source = defineSource<any>({
      ...rest,
      write: (...all) => (open.push(open.at(-1)! + 1), write(...all).finally(() => open.push(open.at(-1)! - 1))),
    });
    await source.transaction(async (bound) => {
      for (const name of ['a', 'b', 'c']) void bound.create(items, { name });
    });
    expect([Math.max(...open), store.all('item').length]).toEqual([1, 6]);
  });

  it("call back only after another store's transaction around them has committed too", async () => {
    const [outer, inner] = [fromDocuments(shop(), 'item'), fromDocuments(shop(), 'item')];
    const events: string[] = [];
    await outer.transaction(async () => {
      await inner.transaction(async (bound) => bound.afterCommit(() => events.push('callback')));
      events.push('end');
    });
    expect(events).toEqual(['end', 'callback']);
  });

  it('let the loop of a batch write through the source around it', async () => {
    const store = shop();
    const source = fromDocuments(store, 'item');
    await source.transaction(async () => {
      for await (const { data } of source.pages(items, { size: 1, lock: true })) {
        await source.update(items, data[0]!.id, { name: `${data[0]!.name}s` });
        if (data[0]!.id === 2) break;
      }
    });
    expect(store.all('item').map(({ name }) => name)).toEqual(['cups', 'bowl', 'jug']);
  });
});
