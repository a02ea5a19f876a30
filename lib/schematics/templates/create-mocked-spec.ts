import type { ValueType } from '../../query/values/value-type';
import type { Field } from '../dto/property';
import type { App, Exported, Imports } from '../workspace/app';
import { testAppOf } from './test-app';

interface Parts {
  readonly controller: Exported;
  readonly route: string;
  /** The function that makes the controller's source. */
  readonly source: { readonly name: string; readonly from: string };
  /** What the controller imports to reach the database. */
  readonly imports: Imports;
  readonly needsProvider: boolean;
  readonly fields: readonly Field[];
  readonly writes: boolean;
}

const samples: Record<Exclude<ValueType, 'enum'>, string | number | boolean> = {
  string: 'a',
  integer: 1,
  bigint: '1',
  number: 1,
  decimal: '0',
  boolean: true,
  date: '2025-01-01',
  datetime: '2025-01-01T00:00:00.000Z',
  uuid: '00000000-0000-4000-8000-000000000001',
  byte: 'AAAA',
  binary: 'a',
  json: 'a',
};

/**
 * A spec with the rows in an array. The app's database has its data, and making another would take its migrations. The
 * files that lead to the database are mocked too, since loading one may connect, or need the environment.
 */
export function createMockedSpec(app: App, path: string, parts: Parts): void {
  const { controller, route, source, fields, writes } = parts;
  const runner = app.manifest.has('vitest') ? 'vi' : 'jest';
  if (runner === 'jest' && app.manifest.isEsm)
    return app.logger.info('There is no spec, since Jest cannot mock the imports of an ES module.');

  const own = Object.entries(parts.imports).filter(([, from]) => from.startsWith('/'));
  const mocks = [...new Set(own.map(([, from]) => from))].map((file) => {
    const stubs = own.filter(([, from]) => from === file).map(([name]) => `${name}: ${stubOf(app, file, name)}`);
    return `${runner}.mock('${app.specifier(path, file)}', () => ({ ${stubs.join(', ')} }));\n`;
  });
  const values = fields.map((field) => `${field.path[0]}: ${sampleOf(field)}`);
  const ids = fields.filter(({ id }) => id).map((field) => `/\${row.${field.path[0]}}`);
  const url = `\`/${route}${ids.join('')}\``;
  const text = fields.find(({ type, id, readOnly }) => type?.type === 'string' && !type.array && !id && !readOnly);
  const name = text?.path[0];

  const tests = [
    `  it('lists the rows', async () => {
    const response = await api.get('/${route}').expect(200);
    expect(response.body).toMatchObject({ pagination: { total: 1 } });
  });`,
    `  it('shows a row', async () => {
    await api.get(${url}).expect(200);
  });`,
    writes &&
      name &&
      `  it('updates a row', async () => {
    await api.patch(${url}).send({ ${name}: 'b' }).expect(200);
    const response = await api.get(${url}).expect(200);
    expect(response.body).toMatchObject({ data: { ${name}: 'b' } });
  });

  it('refuses an invalid body', async () => {
    await api.patch(${url}).send({ ${name}: [] }).expect(422);
  });`,
    writes &&
      `  it('deletes a row', async () => {
    await api.delete(${url}).expect(200);
    await api.get(${url}).expect(404);
  });`,
  ];

  const { imports, head, start } = testAppOf(app, runner === 'vi' ? ['vi'] : []);
  app.create(
    path,
    { ...imports, fromArray: 'nestjs-apivalk', [controller.name]: controller.path },
    `const row = { ${values.join(', ')} };

// The rows are in an array, so no database is needed.
${runner}.mock('${source.from}', () => ({ ${source.name}: () => fromArray([{ ...row }]) }));
${mocks.join('')}
describe('${controller.name}', () => {
  let app: INestApplication;
  let api: ReturnType<typeof request>;

  beforeEach(async () => {
    const module = await Test.createTestingModule({
      imports: [ApivalkModule.forRoot()],
      controllers: [${controller.name}],
    })${parts.needsProvider ? '.useMocker(() => ({}))' : ''}.compile();
${start}
  });

  afterEach(() => app.close());

${tests.filter(Boolean).join('\n\n')}
});
`,
    head,
  );
}

/** A class stays one, since Nest injects by it. Anything else is a token or a table, and only has to exist. */
function stubOf(app: App, file: string, name: string): string {
  const text = app.read(file) ?? '';
  if (text.includes(`class ${name}`)) return 'class {}';
  return `'${name}'`;
}

function sampleOf({ type }: Field): string {
  if (type!.array) return '[]';
  if (type!.type === 'enum') return type!.firstMember!;
  const sample = samples[type!.type];
  return typeof sample === 'string' ? `'${sample}'` : String(sample);
}
