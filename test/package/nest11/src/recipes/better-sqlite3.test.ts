import { ApiField, ApiFilter, ListQuery } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { onBetterSqlite3 } from './better-sqlite3';

class AnimalDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiFilter() name!: string;
  @ApiFilter() tame!: boolean;
  @ApiField({ type: 'datetime' }) seen_at!: Date;
}

it('lists, writes and rolls back through the better-sqlite3 recipe', async () => {
  const database = new (jest.requireActual('better-sqlite3'))(':memory:');
  database.exec('CREATE TABLE animals (id INTEGER PRIMARY KEY, name TEXT UNIQUE, tame BOOLEAN, seen_at DATETIME)');
  const animals = fromSql({ ...onBetterSqlite3(database), table: 'animals' });
  const all = ListQuery.for(AnimalDto);
  const seen_at = new Date('2020-01-02T03:04:05Z');

  await animals.create(all, { name: 'Leo', tame: false, seen_at });
  await animals.create(all, { name: 'Mia', tame: true, seen_at });
  await expect(animals.update(all, 1, { name: 'Mia' })).rejects.toMatchObject({ status: 409 });
  const undone = animals.transaction(async (bound) => {
    await bound.delete(all, 2);
    throw new Error('Changed my mind');
  });
  await expect(undone).rejects.toThrow('Changed my mind');
  expect((await animals.list(all.where({ tame: true }))).data).toMatchObject([{ id: 2, name: 'Mia', seen_at }]);
});
