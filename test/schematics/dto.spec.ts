import { transformSync } from '@swc/core';
import { ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { posix } from 'node:path';
import { createDatabase } from '../support/databases';
import { generate, newApp, type Files } from './generate';

const dto = (name: string, files: Files) => generate('dto', { ...newApp('commonjs'), ...files }, { name });

/** The DTO's one property, on one line, for an entity with one column. */
async function fieldOf(column: string, before = '') {
  const { files, log } = await dto('thing', {
    'src/thing.ts': `${before}\n@Entity() export class Thing { ${column} }`,
  });
  const text = /class ThingDto \{([^]*)\}/.exec(files['src/thing.dto.ts']!)![1]!;
  return text.replace(/\s+/g, ' ').trim() || log;
}

const QUERIED = '@ApiFilter() @Sortable()';

it.each([
  [
    "@PrimaryGeneratedColumn('uuid') id: string",
    `({ id: true, type: 'uuid', readOnly: true }) ${QUERIED} id!: string;`,
  ],
  ["@PrimaryGeneratedColumn('increment', { type: 'bigint' }) id: string", "type: 'bigint', readOnly: true"],
  ['@PrimaryColumn() code: string', "({ id: true, type: 'string' })"],
  ['@Column() legs: number', `({ type: 'integer' }) ${QUERIED} legs!: number;`],
  ["@Column('double precision') weight: number", "({ type: 'number' })"],
  ["@Column('decimal', { scale: 2 }) fee: number", `({ type: 'decimal', scale: 2 }) ${QUERIED} fee!: string;`],
  [
    "@Column({ type: 'date', nullable: true }) born?: string",
    `nullable: true, optional: true }) ${QUERIED} born!: string | null;`,
  ],
  ['@Column({ default: false }) tame: boolean', "({ type: 'boolean', optional: true })"],
  ["@Column('tinyint') tame: boolean", "({ type: 'boolean' })"],
  ["@Column('varchar', { length: 20 }) name: string", '@Searchable() @MaxLength(20) name!: string;'],
  ["@Column('text', { array: true }) tags: string[]", "({ type: ['string'] }) tags!: string[];"],
  ["@Column('jsonb') meta: Meta", "({ type: 'json' }) meta!: unknown;"],
  ["@Column({ type: 'enum', enum: ['a', 'b'] }) kind: string", `({ enum: ['a', 'b'] }) ${QUERIED} kind!: 'a' | 'b';`],
  ['@Column({ update: false }) owner: string', "modes: ['create', 'view', 'list', 'delete']"],
  ["@Column() @Generated('uuid') ref: string", "({ type: 'uuid', readOnly: true })"],
  ['@UpdateDateColumn() updatedAt: Date', "({ type: 'datetime', readOnly: true })"],
  ['@VersionColumn() version: number', "({ type: 'integer', readOnly: true })"],
  ['@Column() page: number', "@ApiFilter({ name: 'by_page' })"],
  ['@ManyToOne(() => Thing) parent: Thing', '@ApiRelation(() => ThingDto) parent?: Related<ThingDto>;'],
  ["@OneToMany('Thing', 'parent') parts: Thing[]", '@ApiRelation(() => [ThingDto]) parts?: ThingDto[];'],
])('reads %s', async (column, expected) => {
  expect(await fieldOf(column)).toContain(expected);
});

it.each([
  ["enum Kind { A = 'a', B = 'b' }", "@Column({ type: 'enum', enum: Kind }) kind: Kind"],
  ["type Kind = 'a' | 'b';", "@Column('varchar') kind: Kind"],
  ["const kinds = ['a', 'b'] as const;", "@Column({ type: 'enum', enum: kinds }) kind: string"],
])('spells out the members of %s', async (before, column) => {
  expect(await fieldOf(column, before)).toContain("({ enum: ['a', 'b'] })");
});

it.each([
  ['@Column({ select: false }) pin: string', 'Thing.pin: it has select: false'],
  ['@Column() passwordHash: string', 'Thing.passwordHash: it looks like a secret'],
  ['@Column() @Exclude() note: string', 'Thing.note: it has @Exclude'],
  ['@DeleteDateColumn() deletedAt: Date', 'Thing.deletedAt: it marks deleted rows'],
  ["@Column('geometry') place: Point", 'Thing.place: no field type'],
  ["@Column('point') place: string", 'Thing.place: no field type'],
  ['@ManyToOne(() => Owner) owner: Owner', 'Thing.owner: there is no OwnerDto'],
])('leaves out %s, and says so', async (column, reason) => {
  expect(await fieldOf(column)).toContain(`Left out ${reason}`);
});

it('asks which of two namesakes is meant, and takes the folder as the answer', async () => {
  const entity = '@Entity() export class Thing {}';
  const files = { 'src/a/thing.ts': entity, 'src/b/thing.ts': entity };
  await expect(dto('thing', files)).rejects.toThrow('src/a/thing.ts and src/b/thing.ts');
  expect((await dto('b/things', files)).created).toEqual(['src/b/thing.dto.ts']);
});

it('names the entities when there is none of that name', async () => {
  await expect(dto('cat', { 'src/dog.ts': '@Entity() export class Dog {}' })).rejects.toThrow('The app has Dog.');
});

it('overwrites nothing', async () => {
  const files = { 'src/dog.ts': '@Entity() export class Dog {}', 'src/dog.dto.ts': '' };
  await expect(dto('dog', files)).rejects.toThrow('src/dog.dto.ts already exists');
});

/** Loads files in memory as CommonJS modules. */
function loader(files: Files) {
  const loaded = new Map<string, object>();
  return function load(path: string): any {
    const file = `${path}.ts` in files ? `${path}.ts` : `${path}/index.ts`;
    if (!loaded.has(file)) {
      const exports = {};
      loaded.set(file, exports);
      const transform = { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false };
      const jsc = { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform } as const;
      const { code } = transformSync(files[file]!, { jsc, module: { type: 'commonjs' } });
      const find = (name: string) =>
        name.startsWith('.') ? load(posix.join(posix.dirname(file), name)) : jest.requireActual(name);
      new Function('exports', 'require', code)(exports, find);
    }
    return loaded.get(file);
  };
}

it('makes DTOs that write and list entities with a base class, an enum, an embedded class and a relation', async () => {
  const typeorm = "import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';";
  const sources = {
    'src/common/index.ts': "export * from './base';",
    'src/common/base.ts': `${typeorm} export enum Size { S = 's', L = 'l' }
      export abstract class Base { @PrimaryGeneratedColumn() id: number; }`,
    'src/zoo/entities/shelter.entity.ts': `${typeorm} import { Base } from '../../common';
      class Address { @Column() city: string; }
      @Entity() export class ShelterEntity extends Base { @Column(() => Address) address: Address; }`,
    'src/zoo/entities/animal.entity.ts': `${typeorm} import { Base, Size as Bulk } from '../../common';
      import { ShelterEntity } from './shelter.entity';
      @Entity() export class Animal extends Base {
        @Column({ type: 'simple-enum', enum: Bulk }) size: Bulk;
        @Column('decimal', { precision: 6, scale: 2 }) fee: string;
        @Column('simple-array') tags: string[];
        @Column({ default: 'hidden' }) password: string;
        @Column() shelterId: number;
        @ManyToOne(() => ShelterEntity) shelter: ShelterEntity;
      }`,
  };
  const load = loader((await dto('animal', (await dto('shelter', sources)).files)).files);
  const { Animal } = load('src/zoo/entities/animal.entity');
  const { ShelterEntity } = load('src/zoo/entities/shelter.entity');
  const { AnimalDto } = load('src/zoo/dto/animal.dto');
  const { ShelterDto } = load('src/zoo/dto/shelter.dto');

  const { dataSource, drop } = await createDatabase('sqlite', { entities: [Animal, ShelterEntity] });
  try {
    const animals = fromTypeOrm(dataSource.getRepository(Animal));
    const animal = { size: 'l', fee: '1.50', tags: ['a', 'b'], shelterId: 1 };
    await fromTypeOrm(dataSource.getRepository(ShelterEntity)).create(ListQuery.for<any>(ShelterDto), {
      addressCity: 'Oslo',
    });
    await animals.create(ListQuery.for<any>(AnimalDto), animal);
    const { data } = await animals.list(ListQuery.parse(AnimalDto, 'size=l&shelter.addressCity=Oslo&include=shelter'));
    expect(data).toEqual([{ id: 1, ...animal, shelter: { id: 1, addressCity: 'Oslo' } }]);
  } finally {
    await drop();
  }
});
