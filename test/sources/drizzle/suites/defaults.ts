import { IsOptional } from 'class-validator';
import { ApiField, ListQuery } from 'nestjs-apivalk';
import { resource, useApps } from '../../../resource/fixtures';
import { times } from '../../../support/random';
import { refusal } from '../../conformance/shelter/sources';
import type { Driver } from '../drivers';

class NoteDto {
  @ApiField() id!: string;
  @ApiField() title!: string;
  @ApiField({ type: 'integer' }) @IsOptional() revision?: number;
}

const query = ListQuery.for(NoteDto, { maxLimit: 10_000 });

export function describeDefaults(driver: Driver): void {
  const { fromDrizzle, orm, core, engine, table, int, text, by, run, open, logged } = driver;

  describe('defaults', () => {
    const start = useApps('express');
    let [made, revision] = [0, 0];
    const columns = () => ({
      title: text().notNull().unique(),
      revision: int().$onUpdate(() => ++revision),
      deletedAt: engine === 'sqlite' ? core.integer({ mode: 'timestamp' }) : core.timestamp(),
    });
    const notes = table('notes', {
      id: text()
        .primaryKey()
        .$defaultFn(() => `note-${++made}`),
      ...columns(),
    });
    const source = (options?: object) => fromDrizzle(open(), notes, options);
    const stored = () => open().select().from(notes).orderBy(notes.id);
    const rest = `title varchar(40) NOT NULL UNIQUE, revision integer, ${by('"deletedAt" timestamp', 'deletedAt timestamp NULL', 'deletedAt integer')}`;

    beforeAll(() => run(`CREATE TABLE notes (id varchar(40) PRIMARY KEY, ${rest})`));
    beforeEach(() => {
      [made, revision] = [0, 0];
      return run('DELETE FROM notes');
    });

    it('make an id that $defaultFn gives read-only, and return it', async () => {
      const { send } = await start(resource(NoteDto, source()));
      const { status, body } = await send('POST', '/notes', { title: 'a' });
      expect([status, body.data]).toEqual([201, { id: 'note-1', title: 'a', revision: 1 }]);
      expect((await send('POST', '/notes', { id: 'mine', title: 'b' })).body.data.id).toBe('note-2');
    });

    it('give each row of a bulk write its own id', async () => {
      const results = await source().createMany(query, [{ title: 'a' }, { id: 'own', title: 'b' }, { title: 'c' }]);
      expect(results.map(({ data }) => `${data.id} ${data.title}`)).toEqual(['note-1 a', 'own b', 'note-2 c']);
    });

    it('run $onUpdate for each row that does not set its column', async () => {
      await source().createMany(query, [{ title: 'a' }, { title: 'b' }]);
      await source().updateMany(query, [
        { id: 'note-1', title: 'c' },
        { id: 'note-2', title: 'd', revision: -1 },
      ]);
      expect((await stored()).map((row) => row.revision)).toEqual([3, -1]);
    });

    it('run $onUpdate for a soft delete, which Drizzle reads as a date', async () => {
      const soft = source({ softDelete: 'deletedAt' });
      await soft.create(query, { title: 'a' });
      await soft.delete(query, 'note-1');
      const [{ deletedAt, revision }] = await stored();
      expect([deletedAt.getUTCFullYear() >= 2024, revision, (await soft.list(query)).total]).toEqual([true, 2, 0]);
      await soft.restore(query, 'note-1');
      expect(await stored()).toMatchObject([{ deletedAt: null, revision: 3 }]);
    });

    it('return an id that SQL makes', async () => {
      const random = by('gen_random_uuid()::text', '(uuid())', '(hex(randomblob(8)))');
      await run(`CREATE TABLE drafts (id varchar(40) PRIMARY KEY DEFAULT ${random}, ${rest})`);
      const drafts = table('drafts', { id: text().primaryKey().default(orm.sql.raw(random)), ...columns() });
      const results = await fromDrizzle(open(), drafts).createMany(query, [{ title: 'a' }, { title: 'b' }]);
      const rows = await open().select({ id: drafts.id, title: drafts.title }).from(drafts).orderBy(drafts.title);
      expect(results.map(({ data: { id, title } }) => ({ id, title }))).toEqual(rows);
    });

    it('are bound for more rows than one statement takes', async () => {
      const extra = times(100, (at) => `c${at}`);
      await run(`CREATE TABLE wide (id varchar(40) PRIMARY KEY, ${rest}, ${extra.map((name) => `${name} integer`)})`);
      const filled = Object.fromEntries(extra.map((name) => [name, int().$defaultFn(() => 1)]));
      const wide = fromDrizzle(open(), table('wide', { id: text().primaryKey(), ...columns(), ...filled }));
      await wide.createMany(
        query,
        times(700, (at) => ({ id: `n${at}`, title: `t${at}` })),
      );
      expect((await wide.list(query)).total).toBe(700);
    });

    it('leave a conflict to be told by its field, whatever the value says', async () => {
      const title = 'NOT NULL constraint failed: notes.id';
      await source().create(query, { title });
      expect(await refusal(source().create(query, { title }))).toEqual([409, 'title']);
    });

    it('are not needed for a plain row, which is then written in one statement', async () => {
      const plain = fromDrizzle(open(), table('notes', { id: text().primaryKey(), title: text(), revision: int() }));
      await plain.create(query, { id: 'first', title: 'a' });
      logged.length = 0;
      const { data } = await plain.create(query, { id: 'second', title: 'b' });
      expect([data, logged.length]).toEqual([{ id: 'second', title: 'b', revision: null }, 1]);
    });

    it("are logged by Drizzle's logger, as reads are", async () => {
      logged.length = 0;
      await source().create(query, { title: 'a' });
      expect(logged.map((sql) => sql.slice(0, 6).toUpperCase())).toEqual(expect.arrayContaining(['INSERT', 'SELECT']));
    });

    if (driver.version === '0.45' && driver.name !== 'sql-js' && driver.name !== 'better-sqlite3')
      it("invalidate Drizzle's cache, which our reads pass by", async () => {
        const cache = { strategy: () => 'all', get: jest.fn(), put: jest.fn(), onMutate: jest.fn() };
        await fromDrizzle(open({ cache }), notes).create(query, { title: 'a' });
        expect([cache.onMutate.mock.calls, cache.get.mock.calls]).toEqual([[[{ tables: ['notes'] }]], []]);
      });
  });
}
