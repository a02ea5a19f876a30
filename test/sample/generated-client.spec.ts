import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { useSample } from './run-sample';

const modules = resolve(__dirname, '../../node_modules');

const client = `import createClient from 'openapi-fetch';
import type { paths } from './api.js';

export const api = createClient<paths>({ baseUrl: process.argv[2], headers: { 'X-Api-Key': 'demo-key' } });
`;

const program = `import { api } from './client.mjs';

const cats = await api.GET('/animals', {
  params: {
    query: { species: 'cat', 'status[in]': ['available', 'adopted'], born_after: '2024-01-01', order_by: ['-born_on'], include: ['shelter'], limit: 2 },
  },
});
const order = await api.POST('/orders', {
  body: { delivery: { date: '2026-02-01' }, items: [{ product: 'Hay bale', quantity: 2 }] },
});
const renamed = await api.PATCH('/animals/{id}', { params: { path: { id: 7 } }, body: { name: 'Toffee' } });
const linked = await api.PATCH('/animals/{id}', {
  params: { path: { id: 7 } },
  body: { traits: [{ name: 'sleepy' }], visits: { create: [{ reason: 'dental', visited_on: '2099-02-01', cost: '12.50' }] } },
});
const changed = await api.PATCH('/animals/{id}', {
  params: { path: { id: 7 } },
  body: { traits: { add: [{ name: 'tidy' }], remove: ['sleepy'] }, visits: { update: [{ id: linked.data!.data.visits![0]!.id, cost: '9' }] } },
});
const refused = await api.GET('/animals', { params: { query: { born_after: 'soon' } } });

const found: (string | undefined)[] = [
  ...cats.data!.data.flatMap((cat) => [cat.name, cat.shelter?.city]),
  order.data!.data.shelter_id,
  renamed.data!.data.name,
  ...changed.data!.data.traits!.map(({ name }) => name),
  changed.data!.data.visits![0]!.cost,
  refused.error!.message,
];
console.log(JSON.stringify(found));
`;

/** Each is a line of one file, beside what the compiler must say of it. */
const mistakes = [
  [`api.GET('/animals', { params: { query: { colour: 'black' } } });`, `'colour' does not exist`],
  [`api.GET('/animals', { params: { query: { carer: 'keeper' } } });`, `'carer' does not exist`],
  [`api.GET('/animals', { params: { query: { 'name[gt]': 'M' } } });`, `name[gt]'' does not exist`],
  [`api.GET('/animals', { params: { query: { species: 'fox' } } });`, `'"fox"' is not assignable`],
  [`api.GET('/animals', { params: { query: { order_by: ['breed'] } } });`, `'"breed"' is not assignable`],
  [`api.POST('/orders', { body: { items: [] } });`, `'delivery' is missing`],
  [`(await api.GET('/shelters')).data?.data[0]?.species;`, `'species' does not exist`],
] as const;

describe("a client generated from the sample's document", () => {
  const sample = useSample();
  let folder: string;
  let errors: string[];
  const node = (...parameters: string[]) => promisify(execFile)(process.execPath, parameters, { cwd: folder });

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'apivalk-client-'));
    symlinkSync(modules, join(folder, 'node_modules'), 'junction');
    const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: ['node'], skipLibCheck: true };
    const files = {
      'openapi.json': (await sample.get('/docs-json')).text,
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'client.mts': client,
      'program.mts': program,
      'mistakes.mts': [`import { api } from './client.mjs';`, ...mistakes.map(([line]) => line)].join('\n'),
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

    await node(join(modules, 'openapi-typescript/bin/cli.js'), 'openapi.json', '--output', 'api.ts');
    const { stdout } = await node(join(modules, 'typescript/bin/tsc')).catch((failure) => failure);
    errors = stdout.split(/\n(?! )/).filter(Boolean);
  }, 180_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it('compiles, and calls the sample', async () => {
    expect(errors.filter((error) => !error.startsWith('mistakes.mts'))).toEqual([]);
    const { stdout } = await node('program.mjs', sample.origin);
    expect(JSON.parse(stdout)).toEqual([
      'Ember',
      'Bergen',
      'Bubbles',
      'Leeds',
      'harbour-paws',
      'Toffee',
      'tidy',
      '9.00',
      'Validation failed',
    ]);
  });

  it.each(mistakes.map((mistake, at) => [...mistake, at + 2] as const))('does not compile %s', (_, message, line) => {
    expect(errors.filter((error) => error.startsWith(`mistakes.mts(${line},`))).toEqual([
      expect.stringContaining(message),
    ]);
  });
});
