import { posix } from 'node:path';
import ts from 'typescript';
import { parseSchema, type PrismaSchema } from '../../sources/prisma/parse-schema';
import { GeneratorError } from '../generator-error';
import { evaluate, literalOf } from '../source/evaluate';
import { findAll, propertyOf } from '../source/parse';
import type { App } from '../workspace/app';

export interface SchemaFile extends PrismaSchema {
  readonly path: string;
}

const CONFIGS = ['/prisma.config', '/.config/prisma'].flatMap((name) =>
  ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `${name}.${extension}`),
);

export function prismaConfigOf(app: App): ts.SourceFile | undefined {
  return CONFIGS.map((path) => app.source(path)).find(Boolean);
}

/** The files of the app's schema, from where the Prisma CLI looks. It throws if a setting names a place that has none. */
export function findSchema(app: App): SchemaFile[] {
  const configured = configuredPath(app);
  const places = configured ? [configured] : ['/prisma/schema.prisma', '/schema.prisma', '/prisma'];
  const filesAt = (place: string) =>
    place.endsWith('.prisma') ? [place].filter((path) => app.read(path) !== undefined) : app.filesIn(place, '.prisma');
  const paths = places.map(filesAt).find((found) => found.length > 0);
  if (!paths && configured) throw new GeneratorError(`There is no Prisma schema at ${configured.slice(1)}.`);
  return (paths ?? []).map((path) => {
    try {
      return { ...parseSchema(app.read(path)!), path };
    } catch (error) {
      throw new GeneratorError(`${path.slice(1)} cannot be read. ${(error as Error).message}.`);
    }
  });
}

function configuredPath(app: App): string | undefined {
  const config = prismaConfigOf(app);
  const [setting] = (config ? findAll(config, ts.isObjectLiteralExpression) : []).flatMap(
    (object) => propertyOf(object, 'schema') ?? [],
  );
  if (!config || !setting) return app.manifest.prismaSchema && pathIn('/package.json', app.manifest.prismaSchema);

  const value = ts.isPropertyAssignment(setting) ? setting.initializer : (setting.name as ts.Identifier);
  const parts = pathParts(app, value);
  if (parts.some((part) => part === undefined))
    throw new GeneratorError(`The schema's path in ${config.fileName.slice(1)} is computed. Write it as a string.`);
  return pathIn(config.fileName, posix.join(...(parts as string[])));
}

/** Reads a string, and `path.join` of strings and the file's own folder. */
function pathParts(app: App, node: ts.Expression): (string | undefined)[] {
  if (/^(__dirname|import\.meta\.dirname|process\.cwd\(\))$/.test(node.getText())) return ['.'];
  const value = evaluate(app, node);
  if (ts.isCallExpression(value) && /\b(join|resolve)$/.test(value.expression.getText()))
    return value.arguments.flatMap((part) => pathParts(app, part));
  return [literalOf(app, value)];
}

/** A path that a file states, from the app's folder. */
export function pathIn(file: string, stated: string): string {
  const path = posix.join(posix.dirname(file).slice(1), stated.replaceAll('\\', '/'));
  if (path.startsWith('..') || posix.isAbsolute(stated))
    throw new GeneratorError(
      `${file.slice(1)} names ${stated}, which is outside the app, where generators cannot read.`,
    );
  return posix.join('/', path).replace(/(?<=.)\/$/, '');
}
