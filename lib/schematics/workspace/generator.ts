import type { Rule, Tree } from '@angular-devkit/schematics';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Prettier from 'prettier';
import { App } from './app';

/**
 * A rule that changes the app, formats what changed and installs what was added. The engine is the Nest CLI's own: only
 * its types are imported, so that nobody has to install a second one.
 */
export function generator(sourceRoot: string, generate: (app: App) => void): Rule {
  return async (tree, context) => {
    const app = new App(tree, context.logger, sourceRoot);
    generate(app);
    if (app.manifest.has('prettier')) await format(tree, app);
    if (app.manifest.added.length === 0) return;
    context.logger.info(`New packages: ${app.manifest.added.join(', ')}`);
    const options = { command: 'install', packageManager: packageManagerOf(tree), quiet: true, hideOutput: true };
    context.addTask({ toConfiguration: () => ({ name: 'node-package', options }) });
  };
}

/** By the app's lock file. Nothing leaves the choice to the Nest CLI, which takes npm. */
function packageManagerOf(tree: Tree): string | undefined {
  const locks = { pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock', bun: 'bun.lock' };
  return Object.entries(locks).find(([, lock]) => tree.exists(`/${lock}`))?.[0];
}

/** Uses the app's Prettier, except on a file that was not in its style before. */
async function format(tree: Tree, app: App): Promise<void> {
  try {
    const prettier = createRequire(resolve('package.json'))('prettier') as typeof Prettier;
    for (const [path, before] of app.changed) {
      const filepath = resolve(`.${path}`);
      const options = { ...(await prettier.resolveConfig(filepath, { editorconfig: true })), filepath };
      if (before === undefined || (await prettier.check(before, options)))
        tree.overwrite(path, await prettier.format(tree.readText(path), options));
    }
  } catch (error) {
    app.logger.warn(`The files are not formatted, since Prettier failed: ${(error as Error).message.split('\n')[0]}`);
  }
}
