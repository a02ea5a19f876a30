import { execFile, execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const project = fileURLToPath(new URL('../..', import.meta.url));
export const tsc = `${project}node_modules/typescript/bin/tsc`;

const lockedAt = execFileSync('git', ['log', '-1', '--format=%cI', '--', 'package-lock.json'], { cwd: project });

/** A user's environment: without what `npm run` says about this project, and without later releases. */
export const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)_/.test(name))),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':'),
  npm_config_before: String(lockedAt).trim(),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  // So that npx never fetches a command that the app lacks.
  npm_config_yes: 'false',
  // So that Prisma downloads no engine, and reports nothing.
  PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false',
  CHECKPOINT_DISABLE: '1',
  SCARF_ANALYTICS: 'false',
  NO_COLOR: '1',
};

/** Gives a command's standard output. A failure's message has all that it printed. */
export function run(cwd, command, ...args) {
  return new Promise((resolve, reject) => {
    const options = { cwd, env, maxBuffer: 2 ** 26, timeout: 20 * 60_000 };
    execFile(command, args, options, (error, stdout) => {
      if (error) reject(Object.assign(new Error(`${error.message}\n${stdout}`), { stdout }));
      else resolve(stdout);
    }).stdin.end();
  });
}
