import { setTimeout as sleep } from 'node:timers/promises';
import { ListQuery, sql } from 'nestjs-apivalk';
import { BoardDto, CardDto } from './boards/dtos';
import { eachOrSkip } from '../../support/databases';
import { useBoards } from './boards/sources';
import { as, refusal, writableSources } from './shelter/sources';

const [board, card] = [BoardDto, CardDto].map((dto) => as(dto, { tenant: 'acme' })) as [ListQuery<any>, ListQuery<any>];
const row = (pk: number) => ({ pk, slug: `s${pk}`, name: '' });

describe.each(writableSources)('a transaction of the %s source on %s', (kind, engine) => {
  const { source, fill, stored } = useBoards(kind, engine);
  const pks = async (table) => (await stored(table)).map(({ pk }) => pk);
  beforeEach(() => fill({ board: [row(1)] }));

  it.each([false, true])('is joined by the other sources on its database (rolled back: %s)', async (fails) => {
    const done = source('board').transaction(async () => {
      await source('board').create(board, row(2));
      await source('card').create(card, { ...row(1), boardPk: 2 });
      await source('board').update(board, 's2', { name: 'new' });
      expect((await source('card').list(card.include('board'))).data[0].board.name).toBe('new');
      if (fails) throw new Error('Undone');
    });
    await (fails ? expect(done).rejects.toThrow('Undone') : done);
    expect([await pks('board'), await pks('card')]).toEqual(fails ? [[1], []] : [[1, 2], [1]]);
  });

  it('keeps the parallel writes that succeed, and none of one that fails', async () => {
    const outcomes = await source('card').transaction(() =>
      Promise.all([1, 9, 1].map((boardPk, at) => refusal(source('card').create(card, { ...row(at + 1), boardPk })))),
    );
    expect([outcomes, await pks('card')]).toEqual([
      [['accepted'], [422, 'boardPk'], ['accepted']],
      [1, 3],
    ]);
  });

  it('is joined by the body of a loop over batches inside it', async () => {
    const done = source('board').transaction(async () => {
      for await (const { data } of source('board').pages(board, { transaction: true }))
        await source('board').update(board, data[0].slug, { name: 'new' });
      throw new Error('Undone');
    });
    await expect(done).rejects.toThrow('Undone');
    expect((await stored('board'))[0].name).toBe('');
  });

  it('is not joined by work that begins after it has ended', async () => {
    let late;
    const done = source('board').transaction(async () => {
      late = sleep(50).then(() => source('board').create(board, row(2)));
      throw new Error('Undone');
    });
    await expect(done).rejects.toThrow('Undone');
    await late;
    expect(await pks('board')).toEqual([1, 2]);
  });

  if (engine === 'postgres')
    it('fails if a statement has ended it, even when the app catches that error', async () => {
      const done = source('board').transaction(async () => {
        await source('board').create(board, row(2));
        await source('board')
          .list(board.where(sql`1 / 0 = 1`))
          .catch(() => undefined);
      });
      await expect(done).rejects.toThrow();
      expect(await pks('board')).toEqual([1]);
    });
});

eachOrSkip(writableSources.filter(([, engine]) => engine === 'postgres' || engine === 'mariadb'))(
  'a late write in a transaction of the %s source on %s',
  (kind, engine) => {
    const { source, fill, stored, dataSource } = useBoards(kind, engine);
    beforeEach(() => fill({ board: [row(1)], card: [row(1)] }));

    /** Reads, lets another connection write, and then goes on. */
    const afterOthers = (statement: string, work: () => Promise<unknown>) =>
      source('board').transaction(async () => {
        await source('board').list(board);
        await dataSource().query(statement);
        return work();
      });

    it('stores a change back to the value of its snapshot', async () => {
      await afterOthers("UPDATE board SET name = 'theirs'", () => source('board').update(board, 's1', { name: '' }));
      expect((await stored('board'))[0].name).toBe('');
    });

    it('refuses a version that has gone stale since', async () => {
      const { version } = await source('board').update(board, 's1', {});
      const change = () => source('board').update(board, 's1', { name: 'ours' }, { versions: [version] });
      expect(await refusal(afterOthers("UPDATE board SET name = 'theirs'", change))).toEqual([412]);
    });

    it('can refer to a row that was made since', async () => {
      const insert = "INSERT INTO board (pk, slug, tenant, name) VALUES (2, 's2', 'acme', '')";
      await afterOthers(insert, () => source('card').update(card, 's1', { boardPk: 2 }));
      expect((await stored('card'))[0].boardPk).toBe(2);
    });
  },
);
