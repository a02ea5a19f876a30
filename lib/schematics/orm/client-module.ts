import { posix } from 'node:path';
import ts from 'typescript';
import { GeneratorError } from '../generator-error';
import { kebabCase } from '../names';
import { callsOf, decoratorsOf, findAll, isExported, mentions, propertyOf } from '../source/parse';
import type { App, Exported, Imports } from '../workspace/app';
import { rootModule } from '../workspace/find-module';
import type { Client } from './find-client';

interface Module extends Exported {
  readonly declaration: ts.ClassDeclaration;
}

/** The module that a resource's module must import to inject the client, if any. It may be made or extended for that. */
export function clientModule(app: App, { injected, imports }: Client): Exported | undefined {
  if (!injected) return undefined;
  const { token, provider } = injected;
  if (imports[token] === 'nestjs-prisma') return nestjsPrismaModule(app);
  if (!provider) return undefined;

  const holder = ts.findAncestor(provider, isNamed);
  const names = [token.replace(/^['"`]|['"`]$|^\w+\./g, ''), holder?.name?.getText() ?? token];
  const lists = (list: ts.Node) => names.some((name) => mentions(list, name));
  const root = rootModule(app);
  const modules = modulesOf(app).filter((module) => module.path !== root || isGlobal(module));
  const exporters = modules.filter(({ declaration }) => listsIn(declaration, 'exports').some(lists));
  const providers = modules.filter(({ declaration }) => listsIn(declaration, 'providers').some(lists));
  const folder = posix.dirname(provider.getSourceFile().fileName);
  const own = providers.find(({ path }) => posix.dirname(path) === folder);
  const module = exporters.find(isGlobal) ?? (own && exporters.includes(own) ? own : exporters[0]) ?? own;
  if (!module) return createModule(app, provider, token, imports);
  if (!exporters.includes(module)) {
    const missing = Object.entries(tokenImports(imports)).filter(([name]) => !mentions(app.source(module.path)!, name));
    app.register(module.path, 'exports', token, Object.fromEntries(missing));
  }

  const users = app.sourcesWith(module.name).filter(({ fileName }) => fileName !== module.path);
  if (isGlobal(module) && (users.length > 0 || module.path === root)) return undefined;
  const isDynamic = users.some((file) => callsOf(file, new RegExp(`^${module.name}\\.\\w+$`)).length > 0);
  if (!isDynamic) return module;
  app.logger.warn(`Make ${module.name} global, or import it into the new module, so that ${token} can be injected.`);
  return undefined;
}

function modulesOf(app: App): Module[] {
  return app.sourcesWith('@Module').flatMap((file) =>
    file.statements.filter(ts.isClassDeclaration).flatMap((declaration) => {
      const call = decoratorsOf(declaration).get('Module');
      if (!call || !declaration.name || !isExported(declaration)) return [];
      return { name: declaration.name.text, path: file.fileName, declaration };
    }),
  );
}

/** A module's list in its decorator, and in what its static methods return. */
function listsIn(module: ts.ClassDeclaration, list: string): ts.Node[] {
  return findAll(module, ts.isObjectLiteralExpression).flatMap((object) => propertyOf(object, list) ?? []);
}

function isGlobal({ declaration }: Module): boolean {
  return decoratorsOf(declaration).has('Global') || /\bglobal: true/.test(declaration.getText());
}

function isNamed(node: ts.Node): node is ts.ClassDeclaration | ts.VariableDeclaration | ts.FunctionDeclaration {
  return ts.isClassDeclaration(node) || ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node);
}

function nestjsPrismaModule(app: App): Exported | undefined {
  const calls = app.sourcesWith('PrismaModule').flatMap((file) => callsOf(file, /^PrismaModule\.forRoot/));
  if (calls.length === 0) return { name: 'PrismaModule', path: 'nestjs-prisma' };
  if (!calls.some((call) => call.getText().includes('isGlobal: true')))
    app.logger.warn('Give PrismaModule the option isGlobal: true, so that PrismaService can be injected.');
  return undefined;
}

/** A provider that only the root module or other features list. Listing it again would give each resource a pool. */
function createModule(app: App, provider: ts.Node, token: string, imports: Imports): Exported {
  const holder = ts.findAncestor(provider, isNamed);
  const { fileName } = provider.getSourceFile();
  const isListable = holder && (holder === provider || ts.isVariableDeclaration(holder)) && isExported(holder);
  if (!isListable || fileName === rootModule(app))
    throw new GeneratorError(
      `No module exports ${token}. Move its provider from ${fileName.slice(1)} into a module that exports it.`,
    );
  const listed = holder.name!.getText();
  const stem = listed.replace(/^./, (letter) => letter.toUpperCase()).replace(/(?<=.)(Service|Providers?)$/, '');
  const module = { name: `${stem}Module`, path: `${posix.dirname(fileName)}/${kebabCase(stem)}.module.ts` };
  const entry = ts.isArrayLiteralExpression(provider.parent) ? `...${listed}` : listed;
  app.create(
    module.path,
    { Module: '@nestjs/common', ...tokenImports(imports), [listed]: fileName },
    `@Module({\n  providers: [${entry}],\n  exports: [${token}],\n})\nexport class ${module.name} {}\n`,
  );
  const others = modulesOf(app).filter(
    ({ name, declaration }) =>
      name !== module.name && listsIn(declaration, 'providers').some((list) => mentions(list, listed)),
  );
  for (const { name } of others)
    app.logger.warn(`${name} provides a ${listed} of its own. To share one pool, import ${module.name} there instead.`);
  return module;
}

function tokenImports({ Inject: _, ...imports }: Imports): Imports {
  return imports;
}
