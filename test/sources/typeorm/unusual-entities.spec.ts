import { ApiField, ApiFilter, ApiRelation, ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import * as orm from 'typeorm';
import { engines, useDatabase } from '../../support/databases';

@orm.Entity()
class Shelf {
  @orm.PrimaryColumn('int') id!: number;
  @orm.OneToMany(() => Book, (book) => book.shelf) books!: Promise<object[]>;
}

@orm.Entity()
class Book {
  @orm.PrimaryColumn('int') id!: number;
  @orm.ManyToOne(() => Shelf, (shelf) => shelf.books) shelf!: Promise<object>;
  @orm.RelationId((book: Book) => book.shelf) shelfKey!: number;
}

class ShelfDto {
  @ApiFilter() id!: number;
  @ApiRelation(() => [BookDto]) books?: object[];
}

class BookDto {
  @ApiFilter() id!: number;
  @ApiField({ type: 'integer', from: 'shelfKey', nullable: true }) @ApiFilter() shelfId!: number | null;
  @ApiRelation(() => ShelfDto) shelf?: object;
}

@orm.Entity()
@orm.TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Vehicle {
  @orm.PrimaryColumn('int') @ApiField() id!: number;
  @orm.Column('varchar') @ApiField() plate!: string;
}

const removed: number[] = [];

@orm.ChildEntity()
class Car extends Vehicle {}

@orm.ChildEntity()
class Truck extends Vehicle {
  @orm.BeforeInsert() @orm.BeforeUpdate() shout() {
    this.plate = this.plate.toUpperCase();
  }

  @orm.BeforeRemove() note() {
    removed.push(this.id);
  }
}

describe.each(engines)('unusual entities on %s', (engine) => {
  const database = useDatabase(engine, { entities: [Shelf, Book, Vehicle, Car, Truck] });
  const repository = (entity: new () => object) => database.dataSource.getRepository<any>(entity);

  describe('lazy relations', () => {
    beforeAll(async () => {
      await database.dataSource.query('INSERT INTO shelf VALUES (1), (2)');
      await database.dataSource.query('INSERT INTO book VALUES (1, 1), (2, 2), (3, NULL)');
    });

    it.each(['repository', 'builder'])('are included and filtered by, from a %s', async (kind) => {
      const source = (entity: new () => object) =>
        fromTypeOrm(kind === 'builder' ? repository(entity).createQueryBuilder('row') : repository(entity));
      const books = await source(Book).list(ListQuery.parse(BookDto, 'include=shelf&id[in]=1,3'));
      const shelves = await source(Shelf).list(ListQuery.parse(ShelfDto, 'include=books&books.id=2'));
      expect(books.data).toEqual([
        { id: 1, shelfId: 1, shelf: { id: 1 } },
        { id: 3, shelfId: null, shelf: null },
      ]);
      expect(shelves.data).toEqual([{ id: 2, books: [{ id: 2, shelfId: 2 }] }]);
    });

    it('have their key set, changed and cleared', async () => {
      const [source, query] = [fromTypeOrm(repository(Book)), ListQuery.for(BookDto)];
      const shelf = async () => (await repository(Book).findOneByOrFail({ id: 9 })).shelf;
      await source.create(query, { id: 9, shelfId: 1 });
      expect(await shelf()).toMatchObject({ id: 1 });
      await source.update(query, 9, { shelfId: 2 });
      expect(await shelf()).toMatchObject({ id: 2 });
      await source.update(query, 9, { shelfId: null });
      expect(await shelf()).toBeNull();
    });
  });

  describe('listeners on only one child', () => {
    const query = ListQuery.for(Vehicle);
    const rows = async () =>
      (await repository(Vehicle).find({ order: { id: 'ASC' } })).map((row) => `${row.constructor.name} ${row.plate}`);

    beforeEach(async () => {
      removed.length = 0;
      await repository(Vehicle).clear();
      await fromTypeOrm(repository(Car)).create(query, { id: 1, plate: 'a' });
      await fromTypeOrm(repository(Truck)).create(query, { id: 2, plate: 'b' });
    });

    it('run when that child is created', async () => {
      expect(await rows()).toEqual(['Car a', 'Truck B']);
    });

    it("run for that child's rows when they are changed through the parent", async () => {
      for (const id of [1, 2]) await fromTypeOrm(repository(Vehicle)).update(query, id, { plate: 'c' });
      expect(await rows()).toEqual(['Car c', 'Truck C']);
    });

    it("run for that child's rows when they are deleted through the parent", async () => {
      for (const id of [1, 2]) await fromTypeOrm(repository(Vehicle)).delete(query, id);
      expect([removed, await rows()]).toEqual([[2], []]);
    });
  });
});
