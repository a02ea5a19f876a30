import { Tree } from '@angular-devkit/schematics';
import { SchematicTestRunner } from '@angular-devkit/schematics/testing';

export type Files = Record<string, string>;

/** The files that the generators read in a new app. */
export function newApp(type: 'module' | 'commonjs' = 'module', dependencies: Files = {}): Files {
  const core = type === 'module' ? '^12.0.1' : '^11.0.1';
  return {
    'package.json': `${JSON.stringify({ name: 'zoo', type, dependencies: { '@nestjs/core': core, ...dependencies } }, null, 2)}\n`,
    'src/main.ts': `import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module${type === 'module' ? '.js' : ''}';

async function bootstrap() {
  const app = await NestFactory.create(AppModule);
  app.setGlobalPrefix('api');
  // Last.
  await app.listen(3000);
}
void bootstrap();
`,
    'src/app.module.ts': appModule('{\n  imports: [],\n}'),
  };
}

export function appModule(metadata: string): string {
  return `import { Module } from '@nestjs/common';\n\n@Module(${metadata})\nexport class AppModule {}\n`;
}

/** Runs a generator on files in memory. */
export async function generate(schematic: string, before: Files, options: object = {}) {
  const runner = new SchematicTestRunner('nestjs-apivalk', require.resolve('../../lib/schematics/collection.json'));
  const messages: string[] = [];
  runner.logger.subscribe(({ message }) => messages.push(message));
  const tree = Tree.empty();
  for (const [path, text] of Object.entries(before)) tree.create(path, text);

  const result = await runner.runSchematic(schematic, options, tree);
  const files: Files = Object.fromEntries(result.files.map((path) => [path.slice(1), result.readContent(path)]));
  const created = Object.keys(files).filter((path) => !(path in before));
  const manifest = JSON.parse(files['package.json']!);
  return { files, created: created.sort(), manifest, log: messages.join('\n'), tasks: runner.tasks };
}
