import { parseArgs } from 'node:util';
import { CommandError } from './command-error';
import { loadApp } from './load-app';
import { openApiCommand } from './openapi-command';
import { routesCommand } from './routes-command';

const usage = `Usage: apivalk <command> [module] [options]

Commands
  openapi           Write the OpenAPI document
  routes            List each route with its access rule and rate limits

  module            The compiled root module. Default: dist/app.module.js

Options
  --export <name>   The module's class. Default: AppModule, or the file's only module
  --setup <file>    The file that exports configureApp, openApiConfig and openApiOptions. Default: the module's
  --run <token>     Run this provider's factory, because forRootAsync needs its value. Repeatable
  --out <file>      openapi: where the document goes, or - for standard output. Default: openapi.json
  --check           openapi: write nothing, and fail if the file is stale
  --json            routes: print JSON
  -h, --help        Show this
`;

const options = {
  export: { type: 'string' },
  setup: { type: 'string' },
  run: { type: 'string', multiple: true },
  out: { type: 'string' },
  check: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const foreignOptions = { openapi: ['json'], routes: ['out', 'check'] };

/** Runs a command line, and gives what it prints. */
export async function run(args: string[], note: (text: string) => void): Promise<string> {
  const { values, positionals } = parse(args);
  const [command, module, ...surplus] = positionals;
  if (values.help) return usage;
  if (command !== 'openapi' && command !== 'routes') {
    throw misuse(command ? `There is no command "${command}".` : 'Name a command.');
  }
  const unfit = surplus[0] ?? foreignOptions[command].flatMap((name) => (name in values ? `--${name}` : []))[0];
  if (unfit) throw misuse(`${command} does not take ${unfit}.`);
  if (values.check && values.out === '-') throw misuse('--check needs a file.');

  const loaded = await loadApp({ module, name: values.export, setup: values.setup, run: values.run ?? [] }, note);
  return command === 'openapi' ? openApiCommand(loaded, values, note) : routesCommand(loaded, values);
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw misuse((error as Error).message);
  }
}

function misuse(problem: string): CommandError {
  return new CommandError(`${problem}\n\n${usage}`);
}
