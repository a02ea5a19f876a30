#!/usr/bin/env node
import 'reflect-metadata';
import { forbidConnections } from '../platform/forbid-connections';
import { DeclarationError } from '../query/errors/errors';
import { CommandError } from './command-error';
import { run } from './run';

const attempted = forbidConnections();

/** Exits explicitly, since the app's code may have left timers running, but only after the output is flushed. */
function exit(code: number, output: string, message = ''): void {
  process.stderr.write(message, () => process.stdout.write(output, () => process.exit(code)));
}

function fail(error: unknown): void {
  const isExplained = error instanceof CommandError || error instanceof DeclarationError;
  const text = error instanceof Error ? (isExplained ? error.message : error.stack) : String(error);
  const hint = attempted() ? 'The app tried to open a connection, which this command does not allow.\n' : '';
  exit(error instanceof CommandError ? error.exitCode : 2, '', `apivalk: ${text}\n${hint}`);
}

process.once('beforeExit', () => fail(new CommandError('The app waits for something that never happens.')));
// What the app prints as it loads must not end up in a piped document.
globalThis.console = new console.Console(process.stderr);

run(process.argv.slice(2), (note) => console.error(`apivalk: ${note}`)).then((output) => exit(0, output), fail);
