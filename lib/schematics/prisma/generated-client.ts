import { textOf } from '../../sources/prisma/parse-schema';
import { GeneratorError } from '../generator-error';
import type { App } from '../workspace/app';
import { pathIn, type SchemaFile } from './find-schema';

/** Where the app imports from what `prisma generate` writes: a package, or the path of a file. */
export interface GeneratedClient {
  readonly client: string;
  readonly enums: string;
  readonly engineType: string | undefined;
  /** Whether it is known not to be written yet. */
  readonly isMissing: boolean;
}

export function generatedClientOf(app: App, files: readonly SchemaFile[]): GeneratedClient {
  const generators = files.flatMap(({ path, generators }) => generators.map(({ settings }) => ({ path, settings })));
  const found = generators.find(({ settings }) => /^prisma-client(-js)?$/.test(textOf(settings['provider']) ?? ''));
  if (!found)
    throw new GeneratorError('The Prisma schema has no generator whose provider is "prisma-client". Add one.');
  const [provider, output, engineType] = ['provider', 'output', 'engineType'].map((key) => textOf(found.settings[key]));
  if (!output || /node_modules\/(\.prisma|@prisma)\/client/.test(output))
    return { client: '@prisma/client', enums: '@prisma/client', engineType, isMissing: false };

  const folder = pathIn(found.path, output);
  const isMissing = ['client.ts', 'index.js'].every((name) => app.read(`${folder}/${name}`) === undefined);
  const packaged = /node_modules\/(.+)/.exec(folder)?.[1];
  const [client, enums] = provider === 'prisma-client' ? ['client', 'enums'] : ['index', 'index'];
  const pathOf = (name: string) => (packaged ? `${packaged}/${name}.js` : `${folder}/${name}.ts`);
  return { client: pathOf(client), enums: pathOf(enums), engineType, isMissing };
}
