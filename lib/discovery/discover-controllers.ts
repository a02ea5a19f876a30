import type { Type } from '@nestjs/common';
import { pathToFileURL } from 'node:url';
import { isController } from '../platform/nest/metadata';
import { DeclarationError } from '../query/errors/errors';
import { controllerFiles } from './controller-files';

/**
 * The controllers that the `*.controller` files in and below a folder export, in the order of their paths.
 *
 * @example
 * ```ts
 * @Module({ controllers: discoverControllers(__dirname) }) // import.meta.dirname in an ES module
 * export class AppModule {}
 * ```
 */
export function discoverControllers(folder: string | URL): Type[];
/**
 * Loads the files with your own `import`, which Vitest and a top-level `await` in a controller's imports need.
 *
 * @example
 * ```ts
 * const controllers = await discoverControllers(import.meta.dirname, (url) => import(url));
 * ```
 */
export function discoverControllers(folder: string | URL, load: (url: string) => Promise<unknown>): Promise<Type[]>;
export function discoverControllers(folder: string | URL, load?: (url: string) => Promise<unknown>) {
  return load ? importControllers(folder, load) : controllersOf(controllerFiles(folder).map(requireFile));
}

async function importControllers(folder: string | URL, load: (url: string) => Promise<unknown>): Promise<Type[]> {
  const modules: unknown[] = [];
  for (const file of controllerFiles(folder)) modules.push(await load(pathToFileURL(file).href));
  return controllersOf(modules);
}

function requireFile(file: string): unknown {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require(file);
  } catch (error) {
    const { code, name, message } = error as NodeJS.ErrnoException;
    const isUncompiled = file.endsWith('ts') && name === 'SyntaxError';
    if (!isUncompiled && !code?.startsWith('ERR_REQUIRE_')) throw error;
    throw new DeclarationError(
      'discoverControllers',
      `require() cannot load ${file} (${message})`,
      'Use await discoverControllers(folder, (url) => import(url))',
    );
  }
}

function controllersOf(modules: unknown[]): Type[] {
  const exported = modules.flatMap((module) => [module, ...Object.values((module ?? {}) as Record<string, unknown>)]);
  return [...new Set(exported.filter(isController))];
}
