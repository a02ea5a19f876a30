import { ListQuery } from 'nestjs-apivalk';
import { itUnlessSkipped } from '../../support/layers/skipped';
import { times } from '../../support/random';
import { BoardDto, CardDto } from './boards/dtos';
import { useBoards } from './boards/sources';
import { everySource, walk } from './library/sources';

const query = (dto, url = '', limits = {}) => ListQuery.parse<any>(dto, url, { limits, strategy: 'cursor' }).unscoped();
const tooLarge = (property: string) => ({ status: 422, issues: [{ property, code: 'limit_exceeded' }] });

describe.each(everySource)('the cost of a request on the %s source on %s', (kind, engine) => {
  const boards = useBoards(kind, engine);
  const list = (table, ...request: Parameters<typeof query>) => boards.source(table).list(query(...request));
  const limits = { responseBytes: 50_000 };
  const large = 'x'.repeat(10_000);

  /** The characters that the database sends for some work. */
  async function received(work: () => Promise<unknown>): Promise<number> {
    if (engine === 'memory') return work().then(() => 0);
    const spy = jest.spyOn(boards.dataSource(), 'query');
    await work();
    const results = await Promise.all(spy.mock.results.map(({ value }) => value));
    spy.mockRestore();
    return JSON.stringify(results).length;
  }

  it('counts a to-one row for each child that sends it', async () => {
    await boards.fill({ board: [{ pk: 1, name: large }], card: times(20, (at) => ({ pk: at + 1, boardPk: 1 })) });
    await expect(list('board', BoardDto, 'include=cards.board', limits)).rejects.toMatchObject(tooLarge('include'));
    const { data } = await list('board', BoardDto, 'include=cards.board');
    expect(data[0].cards.map(({ board }) => board.name)).toEqual(times(20, () => large));
  });

  it('stops reading children at the limit on the size', async () => {
    await boards.fill({ board: [{ pk: 1 }], card: times(100, (at) => ({ pk: at + 1, boardPk: 1, name: large })) });
    await expect(list('board', BoardDto, 'include=cards', limits)).rejects.toMatchObject(tooLarge('include'));
    await expect(list('card', CardDto, 'limit=10', limits)).rejects.toMatchObject(tooLarge('limit'));
    expect((await list('card', CardDto, 'limit=4', limits)).data).toHaveLength(4);
    expect((await list('card', CardDto, 'limit=1', { responseBytes: 10 })).data).toHaveLength(1);
  });

  itUnlessSkipped(kind, engine, 'takes no more from the database than it needs', async () => {
    await boards.fill({ board: [{ pk: 1, name: large }], card: times(20, (at) => ({ pk: at + 1, boardPk: 1 })) });
    expect(await received(() => list('board', BoardDto, 'include=cards.board'))).toBeLessThan(3 * large.length);

    await boards.fill({ board: [{ pk: 1 }], card: times(100, (at) => ({ pk: at + 1, boardPk: 1, name: large })) });
    const refused = () => expect(list('board', BoardDto, 'include=cards', limits)).rejects.toThrow();
    expect(await received(refused)).toBeLessThan(3 * limits.responseBytes);
  });

  describe('with many tests of one relation', () => {
    beforeAll(() =>
      boards.fill({
        card: times(3, (at) => ({ pk: at + 1 })),
        label: times(30, (at) => ({ pk: at + 1, name: `n${at}` })),
        link: [30, 29].flatMap((count, card) => times(count, (at) => ({ cardPk: card + 1, labelPk: at + 1 }))),
      }),
    );
    const each = (test: string, operator: string) =>
      `filter=${times(30, (at) => `${test} n${at}`).join(` ${operator} `)}`;

    it.each([
      [each('labels.name eq', 'and'), ['s1']],
      [each('labels.name eq', 'or'), ['s1', 's2']],
      [each('not labels.name eq', 'and'), ['s3']],
      [each('not labels.name eq', 'or'), ['s2', 's3']],
      [each('labels.cards.labels.name eq', 'or'), ['s1', 's2']],
    ])('needs few subqueries (%#)', async (url, slugs) => {
      const statements = await boards.sent(async () => {
        const { data } = await boards.source('card').list(ListQuery.parse(CardDto, url, { count: 'none' }).unscoped());
        expect(data.map(({ slug }) => slug)).toEqual(slugs);
      });
      expect(statements.join().split('link').length - 1).toBeLessThanOrEqual(3);
    });
  });

  describe('with long sort keys', () => {
    const cards = ['a', `b${large}2`, `b${large}1`, `c${large}`, 'd'].map((name, at) => ({ pk: at + 1, name }));
    const after = async (count: number) => (await list('card', CardDto, `order_by=name&limit=${count}`)).nextCursor;
    const slugsFrom = async (cursor) =>
      (await list('card', CardDto, `order_by=name&cursor=${cursor}`)).data.map(({ slug }) => slug);
    // MariaDB sorts by the first 1,024 bytes only, unless max_sort_length is raised.
    const differEarly = cards.map((card) => ({ ...card, name: card.name.replace(/^b(x{100})(.*)(\d)$/, 'b$1$3$2') }));
    beforeEach(() => boards.fill({ card: differEarly }));

    it.each([false, true])('gives short cursors that walk every row (backwards: %s)', async (backwards) => {
      const pages = await walk(boards.source('card'), query(CardDto, 'order_by=name'), 1, backwards);
      expect((backwards ? pages.reverse() : pages).flat().map(({ slug }) => slug)).toEqual([
        's1',
        's3',
        's2',
        's4',
        's5',
      ]);
      expect((await after(2)).length).toBeLessThan(200);
    });

    it('goes on after a row that is gone, if its place is still certain', async () => {
      const [unclear, clear] = [await after(2), await after(4)];
      await boards.fill({ card: differEarly.filter(({ pk }) => pk !== 3 && pk !== 4) });
      expect(await slugsFrom(clear)).toEqual(['s5']);
      await expect(slugsFrom(unclear)).rejects.toMatchObject({ status: 422, issues: [{ code: 'invalid_cursor' }] });
    });

    it('walks a batch whose rows are removed on the way', async () => {
      const seen = [];
      for await (const { data } of boards.source('card').pages(query(CardDto, 'order_by=name'), { size: 1 })) {
        seen.push(data[0].slug);
        await boards.fill({ card: differEarly.filter(({ pk }) => !seen.includes(`s${pk}`)) });
      }
      expect(seen).toEqual(['s1', 's3', 's2', 's4', 's5']);
    });
  });
});

describe('the limits on relations', () => {
  it('refuse many tests that each lead through several to-many relations', () => {
    const url = times(20, (at) => `labels.cards.labels.name[ne]=${at}&labels.cards.labels.name[gt]=${at}`).join('&');
    expect(() => query(CardDto, url)).toThrow(
      expect.objectContaining({ issues: [expect.objectContaining({ code: 'limit_exceeded' })] }),
    );
  });

  it('count each path once', () => {
    const url = 'include=board.cards,labels&board.name=a&order_by=board.name';
    expect(query(CardDto, url, { relations: 3 }).sorting).toHaveLength(1);
    expect(() => query(CardDto, url, { relations: 2 })).toThrow(
      expect.objectContaining({ issues: [expect.objectContaining({ property: 'include' })] }),
    );
  });
});
