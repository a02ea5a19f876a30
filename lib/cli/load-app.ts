import type { INestApplication, Type } from '@nestjs/common';
import { NestFactory, type AbstractHttpAdapter } from '@nestjs/core';
import type { OpenAPIObject, SwaggerDocumentOptions } from '@nestjs/swagger';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CommandError } from './command-error';
import { constructProviders } from './construct-providers';

/** What a setup file may export, so that the command and `main.ts` share it. */
export interface Setup {
  readonly configureApp?: (app: INestApplication) => unknown;
  readonly openApiConfig?: Omit<OpenAPIObject, 'paths'>;
  readonly openApiOptions?: SwaggerDocumentOptions;
}

export interface LoadedApp {
  readonly app: INestApplication;
  readonly setup: Setup;
}

interface Request {
  readonly module: string | undefined;
  readonly name: string | undefined;
  readonly setup: string | undefined;
  readonly run: readonly string[];
}

type Exports = Record<string, unknown>;

const USUAL_FILES = ['dist/app.module.js', 'dist/src/app.module.js'];

/** Loads an app in Nest's preview mode, which constructs no provider, and then constructs the few that we need. */
export async function loadApp(request: Request, note: (text: string) => void): Promise<LoadedApp> {
  const file = request.module ?? USUAL_FILES.find((usual) => existsSync(usual)) ?? USUAL_FILES[0]!;
  const exported = await importFile(file);
  const root = rootModule(exported, request.name, file);
  const setup: Setup = request.setup ? await importFile(request.setup) : exported;
  if (request.setup && !(setup.configureApp ?? setup.openApiConfig ?? setup.openApiOptions)) {
    throw new CommandError(`${request.setup} exports none of configureApp, openApiConfig and openApiOptions.`);
  }

  const app = await NestFactory.create(root, adapterFor(file), { preview: true, abortOnError: false, logger: false });
  await constructProviders(app, request.run, note);
  if (setup.configureApp) await setup.configureApp(app);
  else if (mainChangesPaths(file)) {
    note(
      'main.js sets a global prefix or versioning, which is missing here. Move that into an exported configureApp(app).',
    );
  }
  return { app, setup };
}

async function importFile(file: string): Promise<Exports> {
  if (!existsSync(file))
    throw new CommandError(`${file} does not exist. Build the app first, or name its compiled module.`);
  if (/\.[cm]?ts$/.test(file))
    throw new CommandError(`${file} is TypeScript. Build the app, and name the compiled file.`);
  const namespace = (await import(pathToFileURL(resolve(file)).href)) as Exports;
  // Node cannot see every export of a CommonJS file by name.
  return typeof namespace['default'] === 'object' ? { ...namespace['default'], ...namespace } : namespace;
}

function rootModule(exported: Exports, name: string | undefined, file: string): Type {
  const isModule = (value: unknown) =>
    typeof value === 'function' && ['imports', 'controllers'].some((key) => Reflect.hasMetadata(key, value));
  const names = Object.keys(exported).filter((key) => isModule(exported[key]));
  const chosen = name ?? (names.length === 1 ? names[0]! : 'AppModule');
  if (names.includes(chosen)) return exported[chosen] as Type;
  const fix = names.length > 0 ? `Choose with --export: ${names.join(', ')}` : 'Name the file of the root module';
  throw new CommandError(`${file} exports no module ${chosen}. ${fix}.`);
}

/** The platform that the app has installed. Nothing listens on it. */
function adapterFor(file: string): AbstractHttpAdapter {
  const load = createRequire(resolve(file));
  for (const [platform, adapter] of Object.entries({ express: 'ExpressAdapter', fastify: 'FastifyAdapter' })) {
    try {
      return new (load(`@nestjs/platform-${platform}`) as Record<string, Type<AbstractHttpAdapter>>)[adapter]!();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  throw new CommandError('The app has neither @nestjs/platform-express nor @nestjs/platform-fastify.');
}

function mainChangesPaths(file: string): boolean {
  const main = join(dirname(file), 'main.js');
  return existsSync(main) && /\.(setGlobalPrefix|enableVersioning)\(/.test(readFileSync(main, 'utf8'));
}
