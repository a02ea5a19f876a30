import { validate } from '@readme/openapi-parser';
import { transformFileSync } from '@swc/core';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const root = join(__dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'apivalk-cli-'));
const installed = join(folder, 'app/node_modules/nestjs-apivalk');
let connections = 0;
const database = createServer((socket) => void (connections++, socket.destroy()));

function write(file: string, text: string) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function compile(from: string, to: string, type: 'commonjs' | 'es6') {
  const transform = { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false };
  const jsc = { target: 'es2023', parser: { syntax: 'typescript', decorators: true }, transform } as const;
  const module = type === 'commonjs' ? { type, ignoreDynamic: true } : { type };
  write(to, transformFileSync(from, { jsc, module }).code);
}

function apivalk(line: string, app = 'commonjs', variables = {}) {
  const env = { ...process.env, ...variables, DATABASE_PORT: String((database.address() as AddressInfo).port) };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    const args = [join(installed, 'cli/main.js'), ...line.split(' ')];
    execFile(process.execPath, args, { cwd: join(folder, 'app', app), env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

beforeAll(async () => {
  await new Promise<void>((resolve) => database.listen(0, '127.0.0.1', resolve));
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const sources = readdirSync(join(root, 'lib'), { recursive: true, encoding: 'utf8' });
  for (const file of sources.filter((name) => /(?<!\.d)\.ts$/.test(name) && !name.startsWith('schematics'))) {
    compile(join(root, 'lib', file), join(installed, file.replace(/ts$/, 'js')), 'commonjs');
  }
  write(join(installed, 'package.json'), '{ "exports": { "import": "./index.mjs", "default": "./index.js" } }');
  const names = Object.keys(await import('nestjs-apivalk')).filter((name) => name !== 'default');
  write(join(installed, 'index.mjs'), `import all from './index.js'; export const { ${names.join()} } = all;`);
  for (const type of ['commonjs', 'module']) {
    write(join(folder, 'app', type, 'package.json'), JSON.stringify({ name: 'shop', version: '0.9.0', type }));
    const file = join(folder, 'app', type, 'dist/app.module.js');
    compile(join(__dirname, 'shop.module.ts'), file, type === 'module' ? 'es6' : 'commonjs');
  }
});

afterEach(() => expect(connections).toBe(0));

afterAll(() => {
  database.close();
  rmSync(folder, { recursive: true });
});

describe('apivalk openapi', () => {
  it.each(['commonjs', 'module'])(
    "prints the document of a %s app, with its async options and main.ts's setup",
    async (type) => {
      const { code, stdout, stderr } = await apivalk('openapi --out -', type);
      expect([code, stderr]).toEqual([0, 'Loading the shop\n']);
      const { info, paths, components } = JSON.parse(stdout);
      expect(await validate(JSON.parse(stdout))).toMatchObject({ valid: true });
      expect(info.title).toBe('Shop');
      expect(Object.keys(paths)).toEqual(['/health', '/api/shop/orders', '/api/v2/shop/orders']);
      expect(paths['/api/shop/orders'].get.parameters[1]).toMatchObject({ name: 'limit', schema: { default: 30 } });
      expect(components.schemas.OrderCreate.additionalProperties).toBe(false);
      expect(components.securitySchemes.key.name).toBe('X-Key');
    },
  );

  it('writes a file that --check accepts in any formatting, and refuses once it is stale', async () => {
    const file = join(folder, 'app/commonjs/openapi.json');
    expect(await apivalk('openapi')).toMatchObject({ code: 0, stdout: 'Wrote openapi.json.\n' });
    const document = JSON.parse(readFileSync(file, 'utf8'));
    writeFileSync(file, JSON.stringify(document));
    expect((await apivalk('openapi --check')).code).toBe(0);

    delete document.paths['/health'];
    writeFileSync(file, JSON.stringify(document));
    expect(await apivalk('openapi --check')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('added: paths > /health'),
    });
    expect(readFileSync(file, 'utf8')).toBe(JSON.stringify(document));
  });

  it('documents a resource, and says which id it had to guess at', async () => {
    const { stdout, stderr } = await apivalk('openapi --export ResourceModule --out -');
    expect(Object.keys(JSON.parse(stdout).paths['/api/orders/{id}'])).toEqual(['get', 'patch', 'delete']);
    expect(stderr).toContain('these ids are generated: Order.id.');
  });

  it('takes the title from package.json, and warns of a prefix that only main.js sets', async () => {
    const bare = join(folder, 'app/commonjs/bare');
    write(join(bare, 'root.js'), "exports.Root = require('../dist/app.module.js').GuardedModule;");
    write(join(bare, 'main.js'), "app.setGlobalPrefix('api');");
    const { stdout, stderr } = await apivalk('openapi bare/root.js --out -');
    expect(JSON.parse(stdout).info).toMatchObject({ title: 'shop', version: '0.9.0' });
    expect(stderr).toContain('main.js sets a global prefix');
  });
});

describe('apivalk routes', () => {
  it('prints each route with its access, guards and limits', async () => {
    expect((await apivalk('routes')).stdout.split('\n')).toEqual([
      'METHOD  PATH                    ACCESS                   OTHER GUARDS  LIMITS              HANDLER',
      'GET     /api/shop/orders        public                   -             -                   Orders.list',
      'POST    /api/shop/orders/draft  public (default)         -             -                   Orders.draft',
      'POST    /api/v2/shop/orders     signed in; scopes write  -             5 per second by ip  Orders.create',
      'GET     /health                 public (default)         OfficeHours   -                   Health.check',
      '',
    ]);
  });

  it('prints JSON, with the guards of the whole app', async () => {
    expect(JSON.parse((await apivalk('routes --json --export GuardedModule')).stdout)).toEqual([
      {
        method: 'GET',
        path: '/health',
        versions: [],
        handler: 'Health.check',
        access: { public: true, declared: false },
        guards: ['Firewall', 'OfficeHours'],
        limits: [],
      },
    ]);
  });

  it("prints an export with its list's limits and its own", async () => {
    expect((await apivalk('routes --export ResourceModule')).stdout).toMatch(
      /^GET +\/api\/orders\/export +public \(default\) +9 per second by ip; 1 per minute by ip +OrderResource.export$/m,
    );
  });

  it('does not guess an option that comes from a factory, and runs that one when asked', async () => {
    const refused = await apivalk('routes', 'commonjs', { POLICY: '1' });
    expect(refused).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('auth.privateByDefault comes from POLICY'),
    });
    expect((await apivalk('routes --run POLICY', 'commonjs', { POLICY: '1' })).stdout).toMatch(
      /health +signed in \(default\)/,
    );
  });
});

describe('a command that cannot work', () => {
  it.each([
    ['rotues', 'There is no command "rotues"'],
    ['routes --check', 'routes does not take --check'],
    ['routes missing.js', 'missing.js does not exist'],
    ['routes --export Nope', 'Choose with --export: AppModule, GuardedModule, ResourceModule, WaitingModule'],
    ['routes --export WaitingModule', 'The app tried to open a connection'],
  ])('says why: %s', async (line, message) => {
    expect(await apivalk(line)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});
