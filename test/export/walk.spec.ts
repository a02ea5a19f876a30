import { Controller, Get, Headers, Injectable, Post, Query, Scope } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt } from 'class-validator';
import {
  ApiFilter,
  Export,
  fromArray,
  List,
  ListQuery,
  Page,
  Resource,
  ResourceController,
  type ResourceContext,
} from 'nestjs-apivalk';
import { reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { faults, resource, useApps } from '../resource/fixtures';
import { asItIs, download, NoteDto, notes, overriding, parsed, reporting } from './fixtures';

const start = useApps('express');

async function idsOf(controller: any, search = '') {
  return (await download(await start(controller), `/notes/export?fields=id${search}`)).slice(1).map(Number);
}

describe("an export through a resource's list method", () => {
  it("keeps an override's conditions, also those on the context's query", async () => {
    expect(await idsOf(overriding(notes(7), (query, list) => list(query.where({ id: { ne: 3 } }))))).toEqual([
      1, 2, 4, 5, 6, 7,
    ]);
    expect(await idsOf(overriding(notes(5), (_query, list, context) => list(context.query)))).toEqual([1, 2, 3, 4, 5]);
  });

  it.each<[string, (query: ListQuery<any>) => ListQuery<any>]>([
    ['replaces the order', (query) => query.orderBy('-text')],
    ['sorts twice', (query) => query.orderBy('id').where({}).orderBy('-id')],
    ['sorts unless the client has', (query) => (query.sorting.length > 0 ? query : query.orderBy('-id'))],
    ["sorts and keeps the client's page", (query) => query.orderBy('-id').paginate(query.paginator)],
  ])('has all rows once where an override %s', async (_name, change) => {
    expect(await idsOf(overriding(notes(7), (query, list) => list(change(query))))).toEqual([7, 6, 5, 4, 3, 2, 1]);
  });

  it('sends what page.map makes', async () => {
    const labelled = async (query, list) => (await list(query)).map(({ text }) => ({ label: text.toUpperCase() }));
    expect(parsed(await download(await start(overriding(notes(3), labelled)), '/notes/export?format=ndjson'))).toEqual(
      [1, 2, 3].map((id) => ({ label: `NOTE ${id}` })),
    );
  });

  it("fills an override's own parameters, in a controller that is made for each request", async () => {
    class Bounds {
      @Type(() => Number) @IsInt() above!: number;
    }
    @Injectable({ scope: Scope.REQUEST })
    class Clock {}
    @Resource(NoteDto, { operations: ['list'], export: { batchSize: 2 } })
    class NotesController extends ResourceController<NoteDto> {
      constructor(readonly clock: Clock) {
        super(fromArray(notes(9)));
      }

      override list(
        query: ListQuery<NoteDto>,
        context: ResourceContext<NoteDto>,
        @Query() bounds?: Bounds,
        @Headers('x-below') below?: string,
      ) {
        return super.list(query.where({ id: { gt: bounds!.above, lt: Number(below) } }), context);
      }
    }
    const server = await start(NotesController, { providers: [Clock] });
    const lines = await download(server, '/notes/export?fields=id&above=2', { 'x-below': '8' });
    expect(lines).toEqual(['id', '3', '4', '5', '6', '7']);
    expect(faults(await server.get('/notes/export?above=x&format=xml'))).toEqual([422, 'above', 'format']);
  });

  it('walks rows that an override fetches after the position', async () => {
    const own = (query: ListQuery<any>) => {
      const { paginator } = query;
      const after = paginator.strategy === 'cursor' ? Number(paginator.position?.[0] ?? 0) : 0;
      return Page.of(query, notes(6).slice(after, after + paginator.limit), { total: 6 });
    };
    expect(await idsOf(overriding([], own))).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('ends where the remaining rows have been deleted', async () => {
    const rows = notes(6);
    const deleting = async (query, list) => {
      const page = await list(query);
      rows.length = 2;
      return page;
    };
    expect(await idsOf(overriding(rows, deleting))).toEqual([1, 2]);
  });

  it('counts once, and computes no aggregates', async () => {
    const pages: Page<unknown>[] = [];
    const watching = async (query, list) => pages[pages.push(await list(query)) - 1];
    await idsOf(overriding(notes(5), watching, { count: 'none', aggregates: { count: true } as any }));
    expect(pages.map(({ total, aggregates }) => [total, aggregates])).toEqual([
      [5, undefined],
      [undefined, undefined],
      [undefined, undefined],
    ]);
  });

  it('reads smaller batches where one is too large for a page', async () => {
    const rows = notes(40).map((row) => ({ ...row, text: 'x'.repeat(row.id % 10 === 0 ? 5000 : 10) }));
    const controller = resource(NoteDto, fromArray(rows), { export: true, limits: { responseBytes: 2000 } });
    const lines = await download(await start(controller), '/notes/export?format=ndjson');
    expect(parsed(lines)).toEqual(rows.map(({ id, text }) => ({ id, text })));
  });

  let calls = 0;
  const rebuilt = async (query, list) => {
    const page = await list(query);
    return Page.of(query, page.data, { total: page.total, hasMore: page.hasMore });
  };
  it.each<[string, string, any, string?]>([
    ['returns an array', 'returned no Page', () => notes(5)],
    ['sets its own limit', 'not the batch', (query, list) => list(query.paginate({ limit: 3 }))],
    ['goes to a page', 'not the batch', (query, list) => list(query.paginate({ page: 2 }))],
    ['returns to the start', 'not the batch', (query, list) => list(query.paginate({}))],
    ['lists another query', 'not the batch', (_query, list) => list(ListQuery.for(NoteDto).paginate({ limit: 2 }))],
    ['keeps changing its order', 'order changed', (query, list) => list(query.orderBy(calls++ % 2 ? 'id' : '-id'))],
    ['ignores the position', 'do not lead on', (query) => Page.of(query, notes(5), { total: 5 })],
    ['gives no total', 'no total', (query) => Page.of(query, notes(5))],
    ['gives a short page and no total', 'whether rows follow', (query) => Page.of(query, notes(1))],
    [
      'drops rows from a later batch',
      'do not lead on',
      (query) => Page.of(query, query.paginator.position ? notes(3).slice(2) : notes(2), { total: 5 }),
    ],
    ['gives too few rows', 'has 1 of 5 rows', (query) => Page.of(query, notes(1), { total: 5 })],
    ['promises more after no rows', 'do not lead on', (query) => Page.of(query, [], { total: 0, hasMore: true })],
    ['rebuilds its page without ids', 'do not lead on', rebuilt, '?fields=text'],
    ['rebuilds its page without the sort field', 'do not lead on', rebuilt, '?fields=id&order_by=text'],
  ])('is a 500 before the first byte where an override %s', async (_name, message, list, search = '') => {
    const { reported, options } = reporting();
    const { get } = await start(overriding(notes(5), list), { options });
    const { status, headers } = await get(`/notes/export${search}`);
    expect([status, headers.get('content-disposition')]).toEqual([500, null]);
    expect(reported[0]!.message).toMatch(new RegExp(`^NotesController.list: it cannot be exported.*${message}`));
  });
});

describe('the row limit of an export', () => {
  const limited = { export: { maxRows: 6, batchSize: 2 } };

  it('is refused before the first byte, and counts only matching rows', async () => {
    const server = await start(overriding(notes(7), asItIs, limited));
    const { status, body } = await server.get('/notes/export');
    const message = 'The export exceeds the limit of 6 rows; narrow it with filters';
    expect([status, body.errors]).toEqual([422, [{ property: 'format', code: 'limit_exceeded', message }]]);
    expect(await download(server, '/notes/export?id[gt]=1')).toHaveLength(7);
  });

  it('closes the connection if rows that are added meanwhile exceed it', async () => {
    const rows = notes(6);
    const adding = async (query, list) => {
      const page = await list(query);
      if (rows.length === 6) rows.push({ id: 7, text: 'late' });
      return page;
    };
    const { reported, options } = reporting();
    const server = await start(overriding(rows, adding, limited), { options });
    await expect(download(server, '/notes/export')).rejects.toThrow('terminated');
    expect(reported).toMatchObject([{ cause: { issues: [{ code: 'limit_exceeded' }] } }]);
  });

  it('can be lifted, which saves the count', async () => {
    const totals: unknown[] = [];
    const watching = async (query, list) => {
      const page = await list(query);
      totals.push(page.total);
      return page;
    };
    expect(await idsOf(overriding(notes(3), watching, { export: { maxRows: Infinity } }))).toEqual([1, 2, 3]);
    expect(totals).toEqual([undefined]);
  });
});

describe('the parameters of an export', () => {
  it('are checked as those of the list', async () => {
    const { get } = await start(overriding(notes(1), asItIs));
    expect(faults(await get('/notes/export?id=x&fields=nope&format=xlsx'))).toEqual([422, 'id', 'fields', 'format']);
  });

  it('leave out those of a page, which a strict list refuses', async () => {
    expect(await idsOf(overriding(notes(3), asItIs), '&page=2&limit=5000')).toEqual([1, 2, 3]);
    const { get } = await start(overriding(notes(3), asItIs, { strict: true }));
    expect(faults(await get('/notes/export?format=csv&page=2&limit=1'))).toEqual([422, 'page', 'limit']);
    expect((await get('/notes/export?format=csv')).status).toBe(200);
  });

  it("are read in the list's syntax", async () => {
    const server = await start(overriding(notes(5), asItIs, { syntax: reactAdminSyntax() }));
    const lines = await download(server, '/notes/export?sort=["id","DESC"]&range=[0,0]&filter={"id":[1,2,4]}');
    expect(lines).toEqual(['id,text', '4,note 4', '2,note 2', '1,note 1']);
  });
});

describe('@Export on a handler', () => {
  const source = fromArray(notes(5));

  @Controller('reports')
  class ReportsController {
    @Get()
    @Export({ batchSize: 2, parameter: 'as' })
    report(@List(NoteDto, { lenient: true }) query: ListQuery<NoteDto>) {
      return source.list(query.where({ id: { gt: 1 } }));
    }

    @Post()
    @Export()
    order(@List(NoteDto) query: ListQuery<NoteDto>) {
      return source.list(query);
    }
  }

  it("streams all rows of the handler's pages", async () => {
    const server = await start(ReportsController);
    expect(await download(server, '/reports?fields=id&order_by=-id')).toEqual(['id', '5', '4', '3', '2']);
    expect(await download(server, '/reports?fields=id&id=2&as=ndjson')).toEqual(['{"id":2}']);
  });

  it('never goes on without a faulty filter', async () => {
    expect(faults(await (await start(ReportsController)).get('/reports?id=x'))).toEqual([422, 'id']);
  });

  it('has the status 200 on a POST', async () => {
    const { status, text } = await (await start(ReportsController)).send('POST', '/reports?fields=id&id=1');
    expect([status, text]).toEqual([200, 'id\r\n1\r\n']);
  });
});

describe('an export of a list with facets', () => {
  class CountedDto extends NoteDto {
    @ApiFilter({ facet: true }) kind!: string;
  }

  it('does not count them, and a strict list says so', async () => {
    expect(await idsOf(overriding(notes(3), asItIs, {}, CountedDto), '&facets=kind')).toEqual([1, 2, 3]);
    const { get } = await start(overriding(notes(3), asItIs, { strict: true }, CountedDto));
    expect(faults(await get('/notes/export?facets=kind'))).toEqual([422, 'facets']);
  });
});
