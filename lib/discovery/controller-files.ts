import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DeclarationError } from '../query/errors/errors';

const CONTROLLER_FILE = /\.controller\.[cm]?[jt]s$/;

/** The `*.controller` files in and below a folder, in the same order on every machine. */
export function controllerFiles(folder: string | URL): string[] {
  const root = typeof folder === 'string' && !folder.startsWith('file:') ? resolve(folder) : fileURLToPath(folder);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new DeclarationError('discoverControllers', `${root} is no folder`, 'Pass __dirname or import.meta.dirname');

  const files = filesIn(root);
  if (files.length === 0) {
    const fix = 'Name the files *.controller.ts, and do not bundle the app';
    throw new DeclarationError('discoverControllers', `there is no controller file in ${root}`, fix);
  }
  return files;
}

function filesIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  const isCompiled = (name: string) =>
    name.endsWith('ts') && entries.some((other) => other.name === name.replace(/ts$/, 'js'));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' || entry.name.startsWith('.') ? [] : filesIn(path);
    return CONTROLLER_FILE.test(entry.name) && !isCompiled(entry.name) ? [path] : [];
  });
}
