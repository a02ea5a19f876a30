import { appModule, generate, newApp, type Files } from './generate';

const resource = (name: string, files: Files = newApp(), options: object = {}) =>
  generate('resource', files, { name, ...options });

const ANIMAL = '@Entity() export class Animal { @PrimaryGeneratedColumn() id: number; @Column() legs: number; }';

it('creates five files and registers the module, with ApivalkModule and a database', async () => {
  const { created, files, manifest } = await resource('vet-visits');
  expect(created).toEqual([
    'src/vet-visits/vet-visit.dto.ts',
    'src/vet-visits/vet-visit.entity.ts',
    'src/vet-visits/vet-visits.controller.spec.ts',
    'src/vet-visits/vet-visits.controller.ts',
    'src/vet-visits/vet-visits.module.ts',
  ]);
  expect(files['src/app.module.ts']).toMatch(
    /\[ApivalkModule.forRoot\(\{ prepare: true \}\), TypeOrmModule.forRoot\(\{ type: 'sqljs'.*, VetVisitsModule\]/,
  );
  expect(files['src/vet-visits/vet-visits.controller.ts']).toContain("@Resource(VetVisitDto, { path: 'vet-visits' })");
  expect(manifest.dependencies).toMatchObject({ '@nestjs/typeorm': '^12', typeorm: '^1', 'sql.js': '^1.13' });
});

it.each([
  ['module', "'./animal.dto.js'", "'./animals/animals.module.js'"],
  ['commonjs', "'./animal.dto'", "'./animals/animals.module'"],
] as const)('writes the imports of a %s app', async (type, dto, module) => {
  const { files } = await resource('animals', newApp(type));
  expect(files['src/animals/animals.controller.ts']).toContain(dto);
  expect(files['src/app.module.ts']).toContain(module);
});

it('registers in the nearest module above', async () => {
  const app = { ...newApp(), 'src/admin/admin.module.ts': '@Module({ imports: [] })\nexport class AdminModule {}\n' };
  const { files } = await resource('admin/people', app);
  expect(files['src/admin/admin.module.ts']).toContain('imports: [PeopleModule]');
  expect(files['src/admin/people/person.entity.ts']).toContain('class Person ');
  expect(files['src/app.module.ts']).not.toContain('PeopleModule');
});

it('adds the database once', async () => {
  const { files } = await resource('shelters', (await resource('animals')).files);
  expect(files['src/app.module.ts']!.match(/forRoot/g)).toHaveLength(2);
  expect(files['src/app.module.ts']).toContain('AnimalsModule, SheltersModule]');
});

it("keeps the app's own database, and says what it needs", async () => {
  const app = { ...newApp(), 'src/app.module.ts': appModule('{ imports: [TypeOrmModule.forRootAsync(settings)] }') };
  const { files, manifest, log } = await resource('animals', app);
  expect(files['src/app.module.ts']).not.toContain('sqljs');
  expect(manifest.dependencies).not.toHaveProperty(['sql.js']);
  expect(manifest.devDependencies).toHaveProperty(['sql.js']);
  expect(log).toMatch(/Animal is among your data source's entities.\nCreate the table of Animal/);
});

it('uses better-sqlite3 and Fastify where the app has them', async () => {
  const app = newApp('commonjs', { 'better-sqlite3': '^12', '@nestjs/platform-fastify': '^11' });
  const { files } = await resource('animals', app);
  expect(files['package.json']).not.toContain('sql.js');
  expect(files['src/animals/animals.controller.spec.ts']).toMatch(/better-sqlite3[^]*new FastifyAdapter/);
});

it('builds on an existing entity and module, and makes no second entity for its table', async () => {
  const module = '@Module({ controllers: [Own] })\nexport class AnimalsModule {}\n';
  const app = { ...newApp(), 'src/db/animal.ts': ANIMAL, 'src/animals/animals.module.ts': module };
  const { created, files } = await resource('animals', app);
  expect(created).toEqual(['src/animals/animals.controller.ts', 'src/db/animal.dto.ts']);
  expect(files['src/db/animal.dto.ts']).toContain('legs!: number');
  expect(files['src/animals/animals.module.ts']).toContain(
    'controllers: [Own, AnimalsController], imports: [TypeOrmModule.forFeature([Animal])]',
  );
});

it('uses the DTO that was generated before', async () => {
  const { files } = await generate('dto', { ...newApp(), 'src/db/animal.ts': ANIMAL }, { name: 'animal' });
  expect((await resource('animals', files)).files['src/animals/animals.controller.ts']).toContain(
    '../db/animal.dto.js',
  );
});

it("follows the Nest CLI's options", async () => {
  const flat = await resource('animals', newApp(), { flat: true, spec: false, skipImport: true, path: 'zoo' });
  expect(flat.created).toEqual(
    ['animal.dto', 'animal.entity', 'animals.controller', 'animals.module'].map((name) => `src/zoo/${name}.ts`),
  );
  expect(flat.files['src/app.module.ts']).toBe(newApp()['src/app.module.ts']);
  const { created } = await resource('animals', newApp(), { specFileSuffix: 'test' });
  expect(created).toContain('src/animals/animals.controller.test.ts');
});

it('avoids class names that its own imports have', async () => {
  const { files } = await resource('resources');
  expect(files['src/resources/resource.entity.ts']).toContain('class ResourceEntity');
  expect(files['src/resources/resource.dto.ts']).toContain('class ResourceDto');
});

it('overwrites nothing', async () => {
  const { files } = await resource('animals');
  await expect(resource('animals', files)).rejects.toThrow('src/animals/animals.controller.ts already exists');
});

it.each([
  ['3d-models', 'cannot name a class'],
  ["it's", 'cannot name a class'],
  ['../animals', 'outside the source folder'],
])('refuses the name %s', async (name, message) => {
  await expect(resource(name)).rejects.toThrow(message);
});
