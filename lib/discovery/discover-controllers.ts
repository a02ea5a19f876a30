import type { Type } from '@nestjs/common';
import { pathToFileURL } from 'node:url';
import { isController } from '../platform/nest/metadata';
import { DeclarationError } from '../query/errors/errors';
import { controllerFiles } from './controller-files';

/**
 * Finds the controllers that `*.controller` files export in a folder and its subfolders, sorted by file path.
 *
 * @example
 * ```ts
 * @Module({ controllers: discoverControllers(__dirname) }) // import.meta.dirname in an ES module
 * export class AppModule {}
 * ```
 */
export function discoverControllers(folder: string | URL): Type[];
/**
 * Finds the controllers, and loads their files with your own `import`. Use this form under Vitest, or if a controller
 * imports a module with a top-level `await`.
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
