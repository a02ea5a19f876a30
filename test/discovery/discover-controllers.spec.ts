import { discoverControllers } from 'nestjs-apivalk';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { platforms, useServer } from '../support/serve';
import { AnimalsController } from './app/animals/animals.controller';
import HealthController from './app/health.controller';

const app = join(__dirname, 'app');
const temporary = mkdtempSync(join(tmpdir(), 'apivalk-discovery-'));

afterAll(() => rmSync(temporary, { recursive: true }));

function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(temporary, 'app'));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

it.each([
  ['path', app],
  ['URL', pathToFileURL(app)],
  ['URL in a string', pathToFileURL(app).href],
])('finds each exported controller once, in the order of the paths, under a %s', (_, folder) => {
  expect(discoverControllers(folder)).toEqual([AnimalsController, HealthController]);
});

it('loads through a function of the app', async () => {
  const found = await discoverControllers(app, (url) => import(fileURLToPath(url)));
  expect(found).toEqual([AnimalsController, HealthController]);
});

it('loads no spec, declaration, dependency or source of a compiled file', async () => {
  const wanted = ['a.controller.js', 'b/b.controller.mjs', 'c.controller.ts'];
  const others = ['a.controller.ts', 'a.controller.d.ts', 'a.controller.spec.js', 'node_modules/x.controller.js'];
  const folder = folderWith(Object.fromEntries([...others, ...wanted].map((path) => [path, ''])));
  const loaded: string[] = [];
  await discoverControllers(folder, async (url) => loaded.push(relative(folder, fileURLToPath(url))));
  expect(loaded).toEqual(wanted);
});

it('refuses a missing folder, and one without controllers', () => {
  expect(() => discoverControllers(join(app, 'missing'))).toThrow('is no folder');
  expect(() => discoverControllers(folderWith({ 'main.js': '' }))).toThrow('there is no controller file');
});

it("passes on a file's own error", () => {
  const folder = folderWith({ 'a.controller.js': "throw new Error('Broken');" });
  expect(() => discoverControllers(folder)).toThrow(/^Broken$/);
});

describe.each(platforms)('on %s', (platform) => {
  const server = useServer(platform, { controllers: discoverControllers(app) });

  it('serves what it found', async () => {
    expect((await server.get('/animals')).body).toEqual(['Leo']);
    expect((await server.get('/health')).body).toEqual({ up: true });
  });
});
