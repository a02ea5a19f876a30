import { ApiField, ApiRelation, fromArray, ListQuery, type Related } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../../support/databases';

class CoverDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiField() colour!: string;
}

class ShelfDto {
  @ApiField({ id: true }) room!: string;
  @ApiField({ id: true, type: 'integer' }) place!: number;
}

class FolderDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiField() name!: string;
  @ApiRelation(() => [FolderDto], { write: 'nested' }) children?: FolderDto[];
  @ApiRelation(() => CoverDto, { write: 'nested' }) cover?: Related<CoverDto>;
  @ApiRelation(() => [ShelfDto], { write: 'link' }) shelves?: ShelfDto[];
}

const id = { type: 'int', primary: true, generated: true };
const text = { type: 'varchar', length: 20 };
const schemas: any[] = [
  { name: 'cover', columns: { id, colour: text } },
  { name: 'shelf', columns: { room: { ...text, primary: true }, place: { type: 'int', primary: true } } },
  {
    name: 'folder',
    columns: { id, name: { ...text, unique: true } },
    relations: {
      parent: { type: 'many-to-one', target: 'folder', inverseSide: 'children', onDelete: 'CASCADE' },
      children: { type: 'one-to-many', target: 'folder', inverseSide: 'parent' },
      cover: { type: 'one-to-one', target: 'cover', joinColumn: true },
      shelves: { type: 'many-to-many', target: 'shelf', joinTable: true },
    },
  },
];

describe.each(engines)('writing relations of other shapes on %s', (engine) => {
  const database = useDatabase(engine, { entities: schemas.map((schema) => new EntitySchema(schema)) });
  const table = (name: string) => database.dataSource.getRepository<any>(name);
  const folders = (): any => fromTypeOrm(table('folder'));
  const all = ListQuery.for(FolderDto);
  const stored = (name: string, relations: object) => table('folder').findOneOrFail({ where: { name }, relations });

  it('nests a self-relation two deep, and names a fault at that depth', async () => {
    const tree = (prefix: string, leaf: string) => ({
      name: `${prefix} root`,
      children: [{ name: `${prefix} branch`, children: [{ name: `${prefix} bud` }, { name: leaf }] }],
    });
    await folders().create(all, tree('oak', 'leaf'));
    expect(await stored('leaf', { parent: { parent: true } })).toMatchObject({
      parent: { name: 'oak branch', parent: { name: 'oak root' } },
    });
    const before = await table('folder').count();
    await expect(folders().create(all, tree('elm', 'leaf'))).rejects.toMatchObject({
      status: 409,
      issues: [{ property: 'children.0.children.1.name' }],
    });
    expect(await table('folder').count()).toBe(before);
  });

  it('creates, changes and removes a single nested child', async () => {
    const { id } = (await folders().create(all, { name: 'bound', cover: { colour: 'red' } })).data;
    const { cover } = await stored('bound', { cover: true });
    await folders().update(all, id, { cover: { colour: 'blue' } });
    expect(await table('cover').find()).toEqual([{ id: cover.id, colour: 'blue' }]);
    await folders().update(all, id, { cover: null });
    expect(await table('cover').find()).toEqual([]);
  });

  it('links by the whole of a composite key', async () => {
    const shelves = [
      { room: 'hall', place: 1 },
      { room: 'den', place: 2 },
    ];
    await table('shelf').insert(shelves.map((shelf) => ({ ...shelf })));
    const { id } = (await folders().create(all, { name: 'shelved', shelves })).data;
    await expect(folders().link(all, id, 'shelves', [{ room: 'hall', place: 2 }])).rejects.toMatchObject({
      status: 422,
    });
    await folders().unlink(all, id, 'shelves', [shelves[0]]);
    expect((await stored('shelved', { shelves: true })).shelves).toEqual([shelves[1]]);
  });

  it('tells a listener of each row, and stores none when it throws', async () => {
    const heard: string[] = [];
    const beforeInsert = ({ entity }) => {
      if (entity?.name === 'refused') throw new Error('Not this one');
      heard.push(entity.name);
    };
    database.dataSource.subscribers.push({ beforeInsert });
    try {
      await folders().createMany(all, [{ name: 'first', children: [{ name: 'inner' }] }, { name: 'second' }]);
      expect(heard.toSorted()).toEqual(['first', 'inner', 'second']);
      const refused = folders().createMany(all, [{ name: 'third', children: [{ name: 'refused' }] }]);
      await expect(refused).rejects.toThrow('Not this one');
      expect(await table('folder').countBy({ name: 'third' })).toBe(0);
    } finally {
      database.dataSource.subscribers.pop();
    }
  });
});

it("takes a new child's own numeric id where its DTO says readOnly: false", async () => {
  class SeatDto {
    @ApiField({ type: 'integer', readOnly: false }) id!: number;
  }
  class CarDto {
    @ApiField({ type: 'integer' }) id!: number;
    @ApiRelation(() => [SeatDto], { write: 'nested' }) seats?: SeatDto[];
  }
  const rows: object[] = [];
  const cars = fromArray([{ id: 1, seats: [] }], { relations: { seats: { rows, on: { id: 'carId' } } } });
  await cars.update(ListQuery.for(CarDto), 1, { seats: [{ id: 40 }] });
  expect(rows).toMatchObject([{ id: 40, carId: 1 }]);
});
