import { ApiField, ApiRelation, Public, Resource, ResourceController, type Source } from 'nestjs-apivalk';
import { defineSource } from 'nestjs-apivalk/source';
import { create, platforms, useServer } from '../../support/serve';
import { documentDefinition, fromDocuments } from './documents/from-documents';
import { ItemDto, PlainItemDto, ShelfDto, shop } from './shop';

function controller(dto: any, options: object, source: () => Source<any>) {
  @Public()
  @Resource(dto, { path: 'items', ...options })
  class Items extends ResourceController<any> {
    constructor() {
      super(source());
    }
  }
  return Items;
}

/** The document source with some members changed. */
const changed = (changes: object) => () => defineSource<any>({ ...documentDefinition(shop(), 'item'), ...changes });
const minimal = () => {
  const { read, session } = documentDefinition(shop(), 'item');
  return defineSource({ name: 'fromList', supports: [], session, read });
};
const reads = { operations: ['list', 'view'] };

describe.each(platforms)('resources over defined sources on %s', (platform) => {
  const server = useServer(platform, () => {
    const store = shop();
    const items = () => fromDocuments(store, 'item');
    const open = { public: true };
    return {
      controllers: [
        controller(ItemDto, { bulk: true, export: true, restore: open, deleted: open }, items),
        controller(ItemDto, { path: 'shelves/:shelfId/items', requireParent: true }, items),
        controller(ItemDto, { path: 'minimal', ...reads }, minimal),
      ],
    };
  });

  it('lists with includes and facets, within the related scope', async () => {
    const { body } = await server.get('/items?fields=name,shelf.name&search=u&facets=name&order_by=name');
    expect(body.data).toEqual([
      { name: 'cup', shelf: { name: 'top' } },
      { name: 'jug', shelf: null },
    ]);
    expect(body.facets.name).toHaveLength(2);
    expect((await server.get('/items/2?include=shelf')).body.data.shelf).toBeNull();
  });

  it('exports', async () => {
    expect((await server.get('/items/export?fields=name')).text).toMatch(/name\r?\ncup\r?\nbowl\r?\njug/);
  });

  it('creates, links, deletes and restores', async () => {
    const created = await server.send('POST', '/items', { name: 'pan', shelf: { id: 1 } });
    expect(created).toMatchObject({ status: 201, body: { data: { id: 4, shelfId: 1 } } });
    expect((await server.send('PATCH', '/items/4', { name: 'pot' }, { 'if-match': '"old"' })).status).toBe(412);
    expect((await server.send('DELETE', '/items/4')).status).toBeLessThan(300);
    expect((await server.get('/items?deleted=only')).body.data).toMatchObject([{ name: 'pan' }]);
    expect((await server.send('POST', '/items/4/restore')).body.data.name).toBe('pan');
  });

  it('refuses a hidden reference, and a bulk write with one taken name', async () => {
    expect((await server.send('PATCH', '/items/1', { shelfId: 2 })).status).toBe(422);
    const bulk = await server.send('POST', '/items/bulk', [{ name: 'lid' }, { name: 'cup' }]);
    expect([bulk.status, bulk.text]).toEqual([409, expect.stringContaining('1.name')]);
    expect((await server.get('/items?name=lid')).body.data).toEqual([]);
  });

  it('looks for the parent of a nested path', async () => {
    const statuses = [1, 2, 9].map(async (id) => (await server.get(`/shelves/${id}/items`)).status);
    expect(await Promise.all(statuses)).toEqual([200, 404, 404]);
  });

  it('serves the basics from a source that has only read', async () => {
    const { body } = await server.get('/minimal?name[ne]=cup&order_by=-name&limit=1&fields=id');
    expect(body).toMatchObject({ data: [{ id: 3 }], pagination: { total: 2 } });
    expect((await server.get('/minimal/2')).body.data.name).toBe('bowl');
  });

  it.each([
    ['?name[contains]=u', 'name needs text matching'],
    ['?search=u', 'name needs text matching'],
    ['?shelf.name=top', 'shelf needs tests and sorts through relations'],
    ['?order_by=shelf.name', 'shelf needs tests and sorts through relations'],
    ['/1?include=shelf', 'shelf needs included relations'],
    ['?facets=name', 'name needs facets'],
  ])('refuses %s there with a 422', async (url, message) => {
    const { status, text } = await server.get(`/minimal${url}`);
    expect([status, text]).toEqual([422, expect.stringContaining(message)]);
    expect(text).toContain('not_supported');
  });
});

describe('the boot', () => {
  async function boot(...resource: Parameters<typeof controller>): Promise<string[]> {
    const logged: string[] = [];
    const logger = { log() {}, warn: (text) => logged.push(text), error: (text) => logged.push(text) };
    const app = await create('express', { controllers: [controller(...resource)], application: { logger } });
    await app.init().finally(() => app.close());
    return logged;
  }
  const without = (feature: string) =>
    changed({ supports: documentDefinition(shop(), 'item').supports.filter((each) => each !== feature) });

  class CountedDto extends ItemDto {
    @ApiField({ exists: 'shelf' }) is_shelved!: boolean;
  }
  class ShelvedDto extends PlainItemDto {
    @ApiRelation(() => ShelfDto, { include: 'always' }) shelf?: object;
  }
  const nested = { path: 'shelves/:shelfId/items', requireParent: true };

  it.each<[string, any, object, () => Source<any>, RegExp]>([
    [
      'requireParent without readRelated',
      ItemDto,
      nested,
      changed({ readRelated: undefined }),
      /requireParent.*readRelated/,
    ],
    ['writes without write', PlainItemDto, {}, minimal, /writ|read/],
    ['a cursor list without cursors', PlainItemDto, { strategy: 'cursor' }, without('cursors'), /needs cursors/],
    ['an export without cursors', PlainItemDto, { export: true }, without('cursors'), /needs cursors/],
    ['deleted without withDeleted', PlainItemDto, { ...reads, deleted: { public: true } }, minimal, /'withDeleted'/],
    ['a derived field without derivedFields', CountedDto, {}, without('derivedFields'), /is_shelved needs derived/],
    ['a constant include without includes', ShelvedDto, {}, without('includes'), /shelf needs included/],
    ['a written relation without relationWrites', ItemDto, {}, without('relationWrites'), /shelf needs writes of/],
  ])('stops for %s', async (_, dto, options, source, message) => {
    await expect(boot(dto, options, source)).rejects.toThrow(message);
  });

  it('warns of what the DTO offers and the source would refuse', async () => {
    expect((await boot(ItemDto, reads, minimal)).map((text) => text.split(/, which|\. Give/)[0])).toEqual([
      'ItemDto: @Searchable needs text matching',
      'ItemDto: including shelf needs included relations',
      'ItemDto: filtering by shelf needs tests and sorts through relations',
      'ItemDto: the scope of shelf needs row scopes on related rows',
      'fromList: it cannot count the facets of ItemDto',
    ]);
  });

  it('says nothing where the source can do it all', async () => {
    expect([...(await boot(PlainItemDto, reads, minimal)), ...(await boot(ItemDto, nested, changed({})))]).toEqual([]);
  });
});
