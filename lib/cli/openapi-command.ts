import { DocumentBuilder } from '@nestjs/swagger';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { createOpenApiDocument } from '../openapi/create-openapi-document';
import { guessedIds } from './guessed-ids';
import { CommandError } from './command-error';
import type { LoadedApp, Setup } from './load-app';

const MOST_DIFFERENCES = 10;

export function openApiCommand(
  { app, setup }: LoadedApp,
  { out = 'openapi.json', check }: { out?: string; check?: boolean },
  note: (text: string) => void,
): string {
  const guessed = guessedIds(app);
  if (guessed.length > 0) {
    note(
      `Without a database, the type decides whether these ids are generated: ${guessed.join(', ')}. Say so with @ApiField({ readOnly: true }), or false.`,
    );
  }
  const document = createOpenApiDocument(app, setup.openApiConfig ?? packageConfig(), setup.openApiOptions);
  const text = `${JSON.stringify(document, undefined, 2)}\n`;
  if (out === '-') return text;
  if (check) return checkFile(out, document);
  mkdirSync(dirname(out), { recursive: true });
  writeFileSync(out, text);
  return `Wrote ${out}.\n`;
}

/** Compares parsed JSON rather than text, so the file may be reformatted. */
function checkFile(file: string, document: object): string {
  const stale = (problem: string) => new CommandError(`${file} ${problem}\nRun the command without --check.`, 1);
  if (!existsSync(file)) throw stale('does not exist.');
  let committed: unknown;
  try {
    committed = readJson(file);
  } catch (error) {
    throw stale(`cannot be read as JSON: ${(error as Error).message}`);
  }
  const found = differences(committed, document, []);
  if (found.length === 0) return `${file} is up to date.\n`;
  const more = found.length > MOST_DIFFERENCES ? [`and ${found.length - MOST_DIFFERENCES} more`] : [];
  throw stale(['is stale:', ...found.slice(0, MOST_DIFFERENCES), ...more].join('\n  '));
}

function differences(before: unknown, after: unknown, path: readonly string[]): string[] {
  if (before === after) return [];
  if (!isStructure(before) || !isStructure(after) || Array.isArray(before) !== Array.isArray(after)) {
    const change = before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
    return [`${change}: ${path.join(' > ')}`];
  }
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => differences(before[key], after[key], [...path, key]));
}

function isStructure(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function packageConfig(): NonNullable<Setup['openApiConfig']> {
  const { name = 'API', version = '1.0.0' } = (existsSync('package.json') ? readJson('package.json') : {}) as {
    name?: string;
    version?: string;
  };
  return new DocumentBuilder().setTitle(name).setVersion(version).build();
}

function readJson(file: string): unknown {
  return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
}
