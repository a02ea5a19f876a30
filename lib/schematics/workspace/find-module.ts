import { posix } from 'node:path';
import { callsOf } from '../source/parse';
import { resolveName } from '../source/resolve-name';
import type { App } from './app';

/** The file of the module that `main.ts` starts. */
export function rootModule(app: App): string | undefined {
  const folder = app.appFolder();
  const main = app.source(`${folder}/main.ts`);
  const name =
    main &&
    callsOf(main, /^NestFactory\.create$/)[0]
      ?.arguments[0]?.getText()
      .split('.')[0];
  const started = name ? resolveName(app, main, name) : undefined;
  return started?.getSourceFile().fileName ?? app.modulesIn(folder).find((path) => path.endsWith('/app.module.ts'));
}

/** The file of the nearest module above a new one. */
export function parentModule(app: App, child: string): string | undefined {
  for (let folder = posix.dirname(child); folder.length > app.appFolder().length; folder = posix.dirname(folder)) {
    const modules = app.modulesIn(folder).filter((path) => path !== child);
    const parent = modules.find((path) => path.endsWith(`/${posix.basename(folder)}.module.ts`)) ?? modules[0];
    if (parent) return parent;
  }
  return rootModule(app);
}
