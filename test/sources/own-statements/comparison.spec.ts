import fc from 'fast-check';
import { ListQuery } from 'nestjs-apivalk';
import { orderBySql, whereSql } from 'nestjs-apivalk/sql';
import { applyQuery } from 'nestjs-apivalk/typeorm';
import type { EntityManager } from 'typeorm';
import { engines } from '../../support/databases';
import { BookDto } from '../conformance/library/dtos';
import { mappings } from '../conformance/library/entities';
import { expression, generateRows, order, runs, seed } from '../conformance/library/generate';
import { useLibrary } from '../conformance/library/sources';

const rows = generateRows();
const requests = fc.record({ filter: expression, order_by: order });
const parse = (request: Record<string, string>) =>
  ListQuery.parse(BookDto, new URLSearchParams({ limit: '100', fields: 'id', ...request }).toString());
const idsOf = (found: readonly any[]): number[] => found.map(({ id }) => Number(id));
const sorted = (ids: number[]) => ids.toSorted((a, b) => a - b);

describe.each(engines)("the app's own statements on %s", (engine) => {
  const library = useLibrary('repository', engine, rows);
  const books = (manager = library.dataSource().manager) => manager.getRepository<any>('book');
  const table = { ...mappings['book'], dialect: engine };

  /** Checks random queries against the ids that the source lists for them. */
  async function compare(numRuns: number, check: (query: ListQuery<BookDto>, ids: number[]) => Promise<void>) {
    let narrowed = 0;
    const property = fc.asyncProperty(requests, async (request) => {
      const ids = idsOf((await library.source().list(parse(request))).data);
      if (ids.length > 0 && ids.length < rows.book.length) narrowed++;
      await check(parse(request), ids);
    });
    await fc.assert(property, { seed, numRuns: numRuns * runs });
    expect(narrowed).toBeGreaterThan(numRuns / 3);
  }

  async function rolledBack(work: (manager: EntityManager) => Promise<void>) {
    const runner = library.dataSource().createQueryRunner();
    await runner.startTransaction();
    try {
      await work(runner.manager);
    } finally {
      await runner.rollbackTransaction();
      await runner.release();
    }
  }

  it('select what the source lists, in its order, through a builder', () =>
    compare(150, async (query, ids) => {
      const builder = applyQuery(books().createQueryBuilder('t0'), query);
      expect(idsOf(await builder.getMany())).toEqual(ids);
      expect(await builder.getCount()).toBe(ids.length);
      expect(await builder.select('t0.id', 'id').getRawMany()).toEqual(ids.map((id) => ({ id })));
    }));

  it('page the same rows with skip and take over a to-many join', () =>
    compare(100, async (query, ids) => {
      const builder = applyQuery(books().createQueryBuilder('book'), query).leftJoinAndSelect('book.tags', 'tag');
      const [page, total] = await builder.skip(1).take(4).getManyAndCount();
      expect([idsOf(page), total]).toEqual([ids.slice(1, 5), ids.length]);
    }));

  it('select the same through plain SQL, after a parameter of their own', () =>
    compare(150, async (query, ids) => {
      const where = whereSql(query, { ...table, alias: 'b', firstParameter: 2 });
      const orderBy = orderBySql(query, { ...table, alias: 'b', firstParameter: 2 + where.parameters.length });
      const own = `b.id <> ${engine === 'postgres' ? '$1' : '?'}`;
      const text = `SELECT b.id FROM book b WHERE ${own} AND ${where.sql} ORDER BY ${orderBy.sql}`;
      const found = await library.dataSource().query(text, [3, ...where.parameters, ...orderBy.parameters]);
      expect(idsOf(found)).toEqual(ids.filter((id) => id !== 3));
    }));

  it('update those rows and no others', () =>
    compare(60, async (query, ids) => {
      const changed = async (manager: EntityManager) =>
        sorted(idsOf(await manager.query("SELECT id FROM book WHERE code = '00000000-0000-4000-8000-000000000000'")));
      const code = '00000000-0000-4000-8000-000000000000';
      await rolledBack(async (manager) => {
        await applyQuery(books(manager).createQueryBuilder().update().set({ code }), query).execute();
        expect(await changed(manager)).toEqual(sorted(ids));
      });
      await rolledBack(async (manager) => {
        const where = whereSql(query, { ...table, statement: 'update' });
        await manager.query(`UPDATE book SET code = '${code}' WHERE ${where.sql}`, where.parameters);
        expect(await changed(manager)).toEqual(sorted(ids));
      });
    }));
});
