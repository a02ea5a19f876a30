import { ApiField, ApiFilter, ListQuery, Sortable } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../support/databases';

const ROWS = 30_000;

class ItemDto {
  @ApiField({ type: 'integer' }) @Sortable() id!: number;
  @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() band!: number;
  @ApiField({ type: 'integer' }) @Sortable() score!: number;
  @ApiField({ type: 'integer', nullable: true }) @Sortable() rating!: number | null;
}

const item = new EntitySchema<any>({
  name: 'item',
  columns: {
    id: { type: 'int', primary: true },
    band: { type: 'int' },
    score: { type: 'int' },
    rating: { type: 'int', nullable: true },
    note: { type: 'text' },
  },
});

describe.each(engines)('on a large table in %s', (engine) => {
  let last: [string, unknown[]];
  const logger = {
    logQuery: (sql, values) => (last = [sql, values]),
    logQueryError() {},
    logSchemaBuild() {},
    log() {},
  };
  const database = useDatabase(engine, { entities: [item], logger });
  const source = () => fromTypeOrm(database.dataSource.getRepository(item));
  const run = (sql: string, values?: unknown[]) => database.dataSource.query(sql, values);

  beforeAll(async () => {
    const digits = `(${Array.from({ length: 10 }, (_, digit) => `SELECT ${digit} AS d`).join(' UNION ALL ')})`;
    const numbers = `SELECT a.d + 10 * b.d + 100 * c.d + 1000 * e.d + 10000 * f.d AS n FROM ${['a', 'b', 'c', 'e', 'f'].map((alias) => `${digits} ${alias}`).join(', ')}`;
    // Ten bands of 3,000 ties, and a fifth of the ratings NULL.
    await run(
      `INSERT INTO item (id, band, score, rating, note) SELECT n + 1, n % 10, (n * 7919) % 10007, CASE WHEN n % 5 > 0 THEN n % 1009 END, 'x' FROM (${numbers}) numbers WHERE n < ${ROWS}`,
    );
    // The indexes that the manual asks for.
    await run('CREATE INDEX by_band ON item (band, id)');
    await run('CREATE INDEX by_rating ON item (rating, id)');
    await run('CREATE INDEX by_band_newest ON item (band, id DESC)');
    await run('CREATE INDEX by_band_score ON item (band, score DESC, id DESC)');
    await run(engine === 'mariadb' ? 'ANALYZE TABLE item' : 'ANALYZE');
  });

  /** What the last statement did wrong: reading far more rows than a page, or on SQLite scanning or sorting the table. */
  async function waste(): Promise<unknown[]> {
    const [sql, values] = last;
    if (engine === 'sqlite') {
      const steps: any[] = await run(`EXPLAIN QUERY PLAN ${sql}`, values);
      const reads = steps.filter(({ detail }) => / t0\b/.test(detail));
      expect(reads).not.toEqual([]);
      const sorts = steps.filter(
        ({ detail, parent }) => /TEMP B-TREE/.test(detail) && reads.some((read) => read.parent === parent),
      );
      return [...reads.filter(({ detail }) => !detail.startsWith('SEARCH')), ...sorts];
    }
    const [row] = await run(
      engine === 'postgres' ? `EXPLAIN (ANALYZE, FORMAT JSON) ${sql}` : `ANALYZE FORMAT=JSON ${sql}`,
      values,
    );
    const plan = Object.values(row)[0];
    const counts = [
      ...(typeof plan === 'string' ? plan : JSON.stringify(plan)).matchAll(
        /"(?:Actual Rows|Rows Removed by Filter|r_rows)": ?([\d.]+)/g,
      ),
    ];
    expect(counts).not.toEqual([]);
    return counts.map(([, count]) => Number(count)).filter((count) => count > 300);
  }

  describe.each(['band', '-band', 'band,-score', '-band,score', 'rating', '-rating', 'band,-id', ''])(
    'a cursor on order_by=%s',
    (order) => {
      it.each([4_500, 20_990, 22_000, 28_500])(
        'reads a page through the index at row %i, forwards and backwards',
        async (depth) => {
          const query = ListQuery.parse(ItemDto, `order_by=${order}&fields=id`, { strategy: 'cursor' });
          const { nextCursor } = await source().list(query.paginate({ limit: depth }));
          const whole = ListQuery.parse(ItemDto, `order_by=${order}&cursor=${nextCursor}`, { strategy: 'cursor' });

          const page = await source().list(whole);
          expect([page.data.length, await waste()]).toEqual([20, []]);
          const before = await source().list(whole.paginate({ cursor: page.previousCursor! }));
          expect(await waste()).toEqual([]);

          const byOffset = await source().list(whole.paginate({ offset: depth - 20, limit: 40 }));
          expect([...before, ...page]).toEqual(byOffset.data);
        },
      );
    },
  );

  it('would notice a statement that reads the whole table', async () => {
    await source().list(ListQuery.parse(ItemDto, 'order_by=score', { count: 'none' }));
    expect(await waste()).not.toEqual([]);
  });

  it("gives the planner's figure for a large result where there is one, and counts a small one", async () => {
    const estimated = (url: string) => source().list(ListQuery.parse(ItemDto, url, { count: 'estimated' }));
    const large = await estimated('');
    expect(large.toJSON()).toHaveProperty('pagination.total_is_estimate', engine !== 'sqlite');
    expect(Math.abs(large.total! / ROWS - 1)).toBeLessThan(0.25);
    expect(await estimated('band=3')).toMatchObject({ total: ROWS / 10, totalIsEstimate: false });
  });
});
