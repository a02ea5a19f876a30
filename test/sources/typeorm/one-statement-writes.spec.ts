import { ApiField, ApiRelation, ListQuery, RowScope } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../support/databases';
import { recordingLogger } from '../../support/recording-logger';

const id = { type: 'integer', primary: true, generated: true } as const;
const text = { type: 'varchar', length: 20, nullable: true } as const;
const tableOf = (name: string, more = {}) =>
  new EntitySchema<any>({ name, columns: { id, title: text, note: text }, ...more });
const shelfKey = (createForeignKeyConstraints: boolean) => ({
  shelf: { type: 'many-to-one', target: 'shelf', joinColumn: { name: 'shelfId' }, createForeignKeyConstraints },
});
const bookColumns = {
  id,
  title: { type: 'varchar', length: 20, unique: true },
  pages: { type: 'integer', default: 7 },
  shelfId: { type: 'integer', nullable: true },
  version: { type: 'integer', version: true },
};
const entities = [
  ...['shelf', 'stamped', 'late'].map((name) => tableOf(name)),
  tableOf('short', { synchronize: false }),
  tableOf('book', { columns: bookColumns, relations: shelfKey(true) }),
  tableOf('loose', { columns: bookColumns, relations: shelfKey(false) }),
];

class NoteDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ type: 'string', nullable: true }) title!: string | null;
  @ApiField({ type: 'string', nullable: true }) note!: string | null;
}

class BookDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() title!: string;
  @ApiField({ type: 'integer' }) pages!: number;
  @ApiField({ type: 'integer', nullable: true }) shelfId!: number | null;
  @ApiField({ type: 'integer', readOnly: true }) version!: number;
  @ApiRelation(() => NoteDto) shelf?: NoteDto;
}

@RowScope(() => RowScope.where({ pages: { lt: 100 } }))
class ThinBookDto extends BookDto {}

describe.each(engines)('simple writes on %s', (engine) => {
  const logger = recordingLogger();
  const database = useDatabase(engine, { entities, logger });
  const source = (name = 'book') => fromTypeOrm(database.dataSource.getRepository(name));
  const [books, notes] = [ListQuery.for(BookDto), ListQuery.for(NoteDto)];
  const sql = (text: string) => database.dataSource.query(text);
  let titles = 0;
  const create = async (input = {}) => (await source().create(books, { title: `Book ${++titles}`, ...input })).data;

  beforeAll(() => create());

  it('creates a row in one statement, with its defaults and the version that a view gives', async () => {
    const shelf = await source('shelf').create(notes, { title: 'Top' });
    const { result, verbs } = await logger.during(() =>
      source().create(books, { title: 'One', shelfId: shelf.data.id }),
    );
    expect(verbs).toEqual(['INSERT']);
    expect(result.data).toEqual({ id: expect.any(Number), title: 'One', pages: 7, shelfId: shelf.data.id, version: 1 });
    expect(await source().view(books, result.data.id)).toEqual(result);
  });

  it('creates many rows in one statement, in their order, or names the one that fails and stores none', async () => {
    const inputs = ['C', 'A', 'B'].map((title) => ({ title }));
    const { result, verbs } = await logger.during(() => source().createMany(books, inputs));
    expect([verbs, result.map(({ data }) => data.title)]).toEqual([['INSERT'], ['C', 'A', 'B']]);
    expect(await source().view(books, result[1].data.id)).toEqual(result[1]);

    const issues = [expect.objectContaining({ property: '1.title' })];
    await expect(source().createMany(books, [{ title: 'D' }, { title: 'A' }])).rejects.toMatchObject({ issues });
    expect(await sql("SELECT id FROM book WHERE title = 'D'")).toEqual([]);
  });

  it('updates a row in one statement where an UPDATE has RETURNING', async () => {
    const book = await create();
    const { result, verbs } = await logger.during(() =>
      source().update(books, book.id, { title: book.title, pages: 9 }),
    );
    expect(verbs.length === 1).toBe(engine !== 'mariadb');
    expect(result.data).toEqual({ ...book, pages: 9, version: 2 });
    expect(await source().view(books, book.id)).toEqual(result);
  });

  it('deletes a row in one statement, and gives it back', async () => {
    const book = await create();
    const { result, verbs } = await logger.during(() => source().delete(books, book.id));
    expect([verbs, result.data]).toEqual([['DELETE'], book]);
    await expect(source().delete(books, book.id)).rejects.toMatchObject({ status: 404 });
  });

  it('leaves the version alone when nothing changes', async () => {
    const book = await create();
    expect((await source().update(books, book.id, { title: book.title, shelfId: null })).data).toEqual(book);
  });

  it('words each error as a write in steps does', async () => {
    const [book, other] = [await create(), await create()];
    const refusal = (status: number, property: string) => ({ status, issues: [expect.objectContaining({ property })] });
    await expect(create({ title: book.title })).rejects.toMatchObject(refusal(409, 'title'));
    await expect(source().update(books, other.id, { title: book.title })).rejects.toMatchObject(refusal(409, 'title'));
    await expect(create({ shelfId: 999 })).rejects.toMatchObject(refusal(422, 'shelfId'));
    await expect(source().update(books, 9999, { title: 'x'.repeat(21) })).rejects.toMatchObject({ status: 404 });
    await expect(source().update(books, book.id, { pages: 1 }, { versions: ['old'] })).rejects.toMatchObject({
      status: 412,
    });
  });

  it('checks a reference that no foreign key enforces', async () => {
    await expect(source('loose').create(books, { title: 'Lost', shelfId: 999 })).rejects.toMatchObject({ status: 422 });
    expect(await sql('SELECT id FROM loose')).toEqual([]);
  });

  it('keeps a row inside its scope', async () => {
    const book = await create();
    const thin = ListQuery.for(ThinBookDto, { context: {} });
    await expect(source().update(thin, book.id, { pages: 500 })).rejects.toMatchObject({ status: 403 });
    expect((await source().view(books, book.id)).data).toEqual(book);
  });

  // SQLite cannot write to a view.
  (engine === 'sqlite' ? it.skip : it)('keeps a row inside a view', async () => {
    await sql("CREATE VIEW short AS SELECT * FROM shelf WHERE title <> 'Outside'");
    await expect(source('short').create(notes, { title: 'Outside' })).rejects.toMatchObject({ status: 403 });
    expect(await sql("SELECT id FROM shelf WHERE title = 'Outside'")).toEqual([]);
  });

  it('lets a transaction go on after a write has failed in it', async () => {
    const book = await create();
    const made = await source().transaction(async () => {
      await expect(create({ title: book.title })).rejects.toMatchObject({ status: 409 });
      return create();
    });
    expect((await source().view(books, made.id)).data).toEqual(made);
  });

  it.each([
    ['was there from the start', 'stamped', false],
    ['was added while the app ran', 'late', true],
  ])('sends what a trigger stores that %s', async (_, table, writesFirst) => {
    if (writesFirst) await source(table).create(notes, { title: 'Early' });
    const stamp = `UPDATE ${table} SET note = 'stamped' WHERE id = NEW.id;`;
    if (engine === 'postgres')
      await sql(`CREATE FUNCTION ${table}() RETURNS trigger AS $$ BEGIN ${stamp} RETURN NEW; END $$ LANGUAGE plpgsql`);
    const action = {
      postgres: `AFTER INSERT ON ${table} FOR EACH ROW EXECUTE FUNCTION ${table}()`,
      sqlite: `AFTER INSERT ON ${table} BEGIN ${stamp} END`,
      mariadb: `BEFORE INSERT ON ${table} FOR EACH ROW SET NEW.note = 'stamped'`,
    }[engine];
    await sql(`CREATE TRIGGER stamp_${table} ${action}`);

    for (const title of ['First', 'Second']) {
      const made = await source(table).create(notes, { title });
      expect(made.data.note).toBe('stamped');
      expect(await source(table).view(notes, made.data.id)).toEqual(made);
    }
  });
});
