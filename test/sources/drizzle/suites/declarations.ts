import { ApiField, ApiFilter, ApiRelation, ListQuery } from 'nestjs-apivalk';
import { captureLog } from '../../../auth/fixtures';
import { resource, useApps } from '../../../resource/fixtures';
import type { Driver } from '../drivers';

class PetDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiFilter() firstName!: string;
}

export function describeDeclarations(driver: Driver): void {
  const { fromDrizzle, orm, core, engine, version, table, int, text, by, run, open } = driver;

  describe('declarations', () => {
    const start = useApps('fastify');
    const id = () =>
      by(
        () => core.integer().primaryKey().generatedAlwaysAsIdentity(),
        () => core.serial().primaryKey(),
        () => core.integer().primaryKey({ autoIncrement: true }),
      )();
    const pets = table('pets', {
      id: id(),
      firstName: text('first_name').notNull(),
      shout: text().generatedAlwaysAs(orm.sql`upper(first_name)`),
    });

    /** What the boot says, whether it goes on or not. */
    async function complaints(dto: any, source: unknown): Promise<string> {
      const { lines, application } = captureLog();
      await start(resource(dto, source), { application }).catch((error) => lines.push(error.message));
      return lines.filter((line) => !line.includes('lets anyone write')).join('\n');
    }

    beforeAll(() =>
      run(
        `CREATE TABLE pets (id ${by('integer GENERATED ALWAYS AS IDENTITY', 'bigint unsigned AUTO_INCREMENT', 'integer')} PRIMARY KEY,
          first_name varchar(40) NOT NULL, shout varchar(40) GENERATED ALWAYS AS (upper(first_name)) STORED)`,
        'CREATE VIEW names AS SELECT id, first_name, length(first_name) AS letters FROM pets',
      ),
    );
    beforeEach(() => run('DELETE FROM pets'));

    it('take the names of columns from the casing', async () => {
      const columns = { id: id(), firstName: text().notNull() };
      const source =
        version === '0.45'
          ? fromDrizzle(open({ casing: 'snake_case' }), table('pets', columns))
          : fromDrizzle(open(), core.snakeCase.table('pets', columns));
      const { data } = await source.create(ListQuery.for(PetDto), { firstName: 'Rex' });
      await source.update(ListQuery.for(PetDto), data.id, { firstName: 'Max' });
      expect((await source.list(ListQuery.parse(PetDto, 'firstName=Max'))).data).toEqual([
        { ...data, firstName: 'Max' },
      ]);
    });

    it('read a generated column, and boot without a word', async () => {
      class ShoutDto extends PetDto {
        @ApiField({ readOnly: true }) shout!: string;
      }
      expect(await complaints(ShoutDto, fromDrizzle(open(), pets))).toBe('');
      const { send } = await start(resource(ShoutDto, fromDrizzle(open(), pets), { path: 'pets' }));
      const { body } = await send('POST', '/pets', { firstName: 'Rex' });
      expect((await send('PATCH', `/pets/${body.data.id}`, { firstName: 'Max' })).body.data.shout).toBe('MAX');
    });

    it('refuse to write a generated column', async () => {
      class ShoutDto extends PetDto {
        @ApiField() shout!: string;
      }
      const source = fromDrizzle(open(), pets);
      const message = 'ShoutDto.shout: the database always generates its column';
      expect(await complaints(ShoutDto, source)).toContain(message);
      await expect(source.create(ListQuery.for(ShoutDto), { firstName: 'a', shout: 'b' })).rejects.toThrow(message);
    });

    it('read a view with its expressions, and refuse to write it', async () => {
      class NameDto extends PetDto {
        @ApiField({ type: 'integer' }) @ApiFilter() size!: number;
      }
      const size = orm.sql`length(${pets.firstName})`.as('letters');
      const view = (core.pgView ?? core.mysqlView ?? core.sqliteView)('names').as((query) =>
        query.select({ id: pets.id, firstName: pets.firstName, size }).from(pets),
      );
      await run("INSERT INTO pets (first_name) VALUES ('Rex'), ('Bo')");
      const names = fromDrizzle(open(), view);
      expect((await names.list(ListQuery.parse(NameDto, 'size=2'))).data).toMatchObject([{ firstName: 'Bo', size: 2 }]);
      expect(await complaints(NameDto, names)).toContain('names: it is a view');
      await expect(names.create(ListQuery.for(NameDto), { firstName: 'a' })).rejects.toThrow('it is a view');
    });

    if (engine === 'postgres')
      it('reach a table in another schema', async () => {
        await run('CREATE SCHEMA zoo', 'CREATE TABLE zoo.pets (id serial PRIMARY KEY, "firstName" text)');
        const other = core.pgSchema('zoo').table('pets', { id: core.serial().primaryKey(), firstName: core.text() });
        const [source, query] = [fromDrizzle(open(), other), ListQuery.for(PetDto)];
        await source.createMany(query, [{ firstName: 'a' }, { firstName: 'b' }]);
        await source.update(query, 1, { firstName: 'c' });
        await source.delete(query, 2);
        expect(await open().select().from(other)).toEqual([{ id: 1, firstName: 'c' }]);
      });

    if (driver.name !== 'sql-js') return;

    it('tell of a column that nothing fills, of an unknown field, and of a missing schema', async () => {
      class OddDto {
        @ApiField({ type: 'integer' }) id!: number;
        @ApiField() nickname!: string;
        @ApiRelation(() => [PetDto]) friends?: PetDto[];
      }
      const said = await complaints(OddDto, fromDrizzle(open(), pets));
      expect(said).toContain('OddDto has no field for pets.firstName');
      expect(said).toContain('OddDto.nickname does not fit its source');
      expect(said).toContain('drizzle() was not given those of pets');
    });

    it('refuse what is no database, no table, or a table of another dialect', () => {
      expect(() => fromDrizzle(pets, open())).toThrow('its first argument is no Drizzle database');
      const foreign = driver.entry('pg-core').pgTable('pets', {});
      for (const wrong of [undefined, {}, foreign, core.alias(pets, 'p')])
        expect(() => fromDrizzle(open(), wrong)).toThrow('its second argument is no Drizzle table or view for sqlite');
    });

    it('refuse a driver that is not known', () => {
      const db = driver.entry('sqlite-proxy').drizzle(async () => ({ rows: [] }));
      expect(() => fromDrizzle(db, table('pets', { id: int() }))).toThrow(/SQLiteRemoteSession.* or else use fromSql/);
    });
  });
}
