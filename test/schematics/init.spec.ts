import { peerDependencies } from '../../package.json';
import { appModule, generate, newApp } from './generate';

const withModule = async (metadata: string) =>
  generate('nest-add', { ...newApp(), 'src/app.module.ts': appModule(metadata) });

it('adds the module, and Swagger UI after the global prefix', async () => {
  const { files } = await generate('init', newApp());
  expect(files['src/app.module.ts']).toBe(`import { Module } from '@nestjs/common';
import { ApivalkModule } from 'nestjs-apivalk';
import { DocumentBuilder } from '@nestjs/swagger';

@Module({
  imports: [ApivalkModule.forRoot({ prepare: true })],
})
export class AppModule {}

export const openApiConfig = new DocumentBuilder().setTitle('zoo').setOpenAPIVersion('3.1.0').build();
`);
  expect(files['src/main.ts']).toContain("import { AppModule, openApiConfig } from './app.module.js';");
  expect(files['src/main.ts']).toContain(`  app.setGlobalPrefix('api');
  SwaggerModule.setup('docs', app, createOpenApiDocument(app, openApiConfig), swaggerUiOptions());
  // Last.
`);
});

it("lists the peers, with Swagger in the app's major version, and installs them", async () => {
  const { manifest, tasks } = await generate('nest-add', newApp('commonjs', { 'class-validator': '0.14.1' }));
  expect(manifest.dependencies).toEqual({
    '@nestjs/core': '^11.0.1',
    '@nestjs/swagger': '^11',
    '@nestjs/throttler': peerDependencies['@nestjs/throttler'],
    'class-transformer': peerDependencies['class-transformer'],
    'class-validator': '0.14.1',
  });
  expect(tasks).toMatchObject([{ name: 'node-package' }]);
});

it('keeps the version of a peer that is installed already', async () => {
  const app = { ...newApp(), 'node_modules/class-validator/package.json': '{ "version": "0.14.2" }' };
  expect((await generate('nest-add', app)).manifest.dependencies['class-validator']).toBe('^0.14.2');
});

it('adds what Swagger UI needs on Fastify', async () => {
  const { manifest } = await generate('nest-add', newApp('module', { '@nestjs/platform-fastify': '^12' }));
  expect(manifest.dependencies).toHaveProperty(['@fastify/static']);
});

it('changes and installs nothing the second time', async () => {
  const { files } = await generate('nest-add', newApp());
  expect(await generate('nest-add', files)).toMatchObject({ files, tasks: [], log: '' });
});

it.each([
  ['{}', '{\n  imports: [ApivalkModule.forRoot({ prepare: true })],\n}'],
  ['{ providers: [] }', '{ providers: [], imports: [ApivalkModule.forRoot({ prepare: true })] }'],
  ["{ 'imports': [A] }", "{ 'imports': [A, ApivalkModule.forRoot({ prepare: true })] }"],
  ['{ imports }', '{ imports: [...imports, ApivalkModule.forRoot({ prepare: true })] }'],
  ['{ imports: on ? [A] : [] }', '{ imports: [...on ? [A] : [], ApivalkModule.forRoot({ prepare: true })] }'],
  [
    '{ imports: [\n  A, // First.\n] }',
    '{ imports: [\n  A, // First.\n  ApivalkModule.forRoot({ prepare: true }),\n] }',
  ],
  [
    '{ imports: [A.of({ imports: [B] })] }',
    '{ imports: [A.of({ imports: [B] }), ApivalkModule.forRoot({ prepare: true })] }',
  ],
  [
    '{ imports: [/* ApivalkModule.forRoot() */] }',
    '{ imports: [ApivalkModule.forRoot({ prepare: true })/* ApivalkModule.forRoot() */] }',
  ],
])('extends @Module(%j)', async (before, after) => {
  expect((await withModule(before)).files['src/app.module.ts']).toContain(`@Module(${after})`);
});

it.each(['metadata', '{ ...shared }'])(
  'says what to add to @Module(%s), which it cannot see into',
  async (metadata) => {
    const { files, log } = await withModule(metadata);
    expect(files['src/app.module.ts']).toContain(`@Module(${metadata})`);
    expect(log).toContain('Add this to the imports of src/app.module.ts: ApivalkModule.forRoot({ prepare: true })');
  },
);

it("leaves an app's own Swagger setup alone", async () => {
  const app = { ...newApp(), 'src/docs.ts': "SwaggerModule.setup('api', app, SwaggerModule.createDocument(app, c));" };
  const { files, log } = await generate('nest-add', app);
  expect(files['src/main.ts']).toBe(app['src/main.ts']);
  expect(log).toContain('createOpenApiDocument');
});

it('gives the Swagger line to an app that starts in another way', async () => {
  const { files, log } = await generate('nest-add', { ...newApp(), 'src/main.ts': 'start();\n' });
  expect(files['src/main.ts']).toBe('start();\n');
  expect(log).toContain("SwaggerModule.setup('docs'");
});

it("finds the root module and the app's variable under other names, in a monorepo", async () => {
  const { 'package.json': manifest, 'src/main.ts': main } = newApp();
  const app = {
    'package.json': manifest!,
    'apps/web/src/main.ts': main!.replace('./app.module', './core/root.module').replace(/\bapp\b/g, 'server'),
    'apps/web/src/core/root.module.ts': appModule('{}'),
  };
  const { files } = await generate('nest-add', app, { sourceRoot: 'apps/web/src' });
  expect(files['apps/web/src/core/root.module.ts']).toContain('ApivalkModule.forRoot({ prepare: true })');
  expect(files['apps/web/src/main.ts']).toContain('createOpenApiDocument(server, openApiConfig)');
});

it('keeps Windows line ends', async () => {
  const app = Object.fromEntries(Object.entries(newApp()).map(([path, text]) => [path, text.replaceAll('\n', '\r\n')]));
  for (const text of Object.values((await generate('nest-add', app)).files)) expect(text).not.toMatch(/(?<!\r)\n|\r\r/);
});

it('refuses a folder that holds no Nest app', async () => {
  await expect(generate('nest-add', { 'package.json': '{}' })).rejects.toThrow('This is no Nest app');
});
