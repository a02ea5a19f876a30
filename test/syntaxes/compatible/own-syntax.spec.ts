import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { describeLibrary, linkOf } from './library';
import { SkipSyntax, whereSyntax } from './own-syntax';

describeLibrary(
  { books: { syntax: whereSyntax }, skip: { syntax: new SkipSyntax() } },
  ({ server, lists, refuses }) => {
    lists([['where[year][min]=2005&order_by=-id&per_page=2&state=new', [5, 4]]]);
    refuses(422, [
      ['where[owner]=ann', 'owner', 'unknown_field'],
      ['where[year]=x', 'year', 'invalid_type'],
      ['per_page=101', 'per_page', 'out_of_range'],
    ]);

    it('links with a renamed native parameter', async () => {
      expect(linkOf(await server.get('/books?per_page=2'), 'next')).toBe('/books?per_page=2&page=2');
    });

    it('serves a syntax that is a class', async () => {
      const { body, headers } = await server.get('/skip?skip=1');
      expect(body).toMatchObject({ items: [{ id: 2 }, { id: 3 }], path: '/skip', skipped: 1, next: '/skip?skip=3' });
      expect(headers.get('x-count')).toBe('5');
      expect(await server.get('/skip?skip=x')).toMatchObject({ status: 400, body: { codes: ['invalid_type'] } });
    });
  },
);

it('compiles both against the published types, which lack the internals', () => {
  const root = resolve(__dirname, '../../..');
  const folder = mkdtempSync(join(tmpdir(), 'apivalk-syntax-'));
  function tsc(name: string, config: object) {
    writeFileSync(join(folder, name), JSON.stringify(config));
    const { status, stdout } = spawnSync(process.execPath, [
      require.resolve('typescript/bin/tsc'),
      '-p',
      join(folder, name),
    ]);
    return { status, output: String(stdout) };
  }

  try {
    const installed = join(folder, 'node_modules/nestjs-apivalk');
    mkdirSync(installed, { recursive: true });
    symlinkSync(join(root, 'node_modules/@types'), join(folder, 'node_modules/@types'), 'junction');
    copyFileSync(join(root, 'package.json'), join(installed, 'package.json'));
    copyFileSync(join(__dirname, 'own-syntax.ts'), join(folder, 'own-syntax.ts'));

    const emitted = tsc('build.json', {
      extends: join(root, 'tsconfig.build.json'),
      compilerOptions: { outDir: join(installed, 'dist'), emitDeclarationOnly: true, noCheck: true },
      include: [join(root, 'lib/syntaxes/index.ts'), join(root, 'lib/**/*.d.ts')],
    });
    const compiled = tsc('app.json', {
      compilerOptions: {
        module: 'nodenext',
        strict: true,
        noEmit: true,
        types: [],
        lib: ['ES2023'],
        skipLibCheck: false,
      },
      files: ['own-syntax.ts'],
    });
    expect([emitted, compiled]).toEqual([
      { status: 0, output: '' },
      { status: 0, output: '' },
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 180_000);
