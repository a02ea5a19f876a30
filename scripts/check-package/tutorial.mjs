// Follows docs/tutorial.md as a reader would, and compares the responses with those on the page.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { project, run } from './run.mjs';
import { serving } from './serving.mjs';
import { tutorialSteps } from './tutorial-steps.mjs';

const TIMESTAMP = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;
const JWT = /^[\w-]+\.[\w-]+\.[\w-]+$/;

const needsApp = (step) => step?.kind === 'request' || step?.kind === 'send';

export async function checkTutorial(folder, tarball) {
  const steps = tutorialSteps(readFileSync(join(project, 'docs/tutorial.md'), 'utf8'));
  const shell = createShell(folder, tarball);
  // The Nest CLI is the one of the nest12 check. Other packages are held back by the date in run.mjs.
  const { packages } = JSON.parse(readFileSync(join(project, 'test/package/nest12/package-lock.json'), 'utf8'));
  const cli = `npx --yes @nestjs/cli@${packages['node_modules/@nestjs/cli'].version} `;
  let port;
  let isStarted = false;

  const actions = {
    shell: ({ script }) => shell.run(script.replace('npx @nestjs/cli@12 ', cli)),
    start: () => (isStarted = true),
    write: async ({ path, content }) => write(join(await shell.cwd(), path), content),
    edit: async ({ path, changes }) => edit(join(await shell.cwd(), path), changes),
    send: ({ script }) => shell.run(`curl() { command curl --fail-with-body "$@"; }\n${onPort(script, port)}`),
    request: async ({ script, response }) => compare(await shell.run(onPort(script, port)), response),
  };

  async function follow(step) {
    try {
      await actions[step.kind](step);
    } catch (error) {
      throw new Error(`docs/tutorial.md:${step.line}: ${error.message}`, { cause: error });
    }
  }

  assert(needsApp(steps.at(-1)), 'The tutorial must end with a request, or its last edits would never be compiled.');
  while (steps.length > 0) {
    if (!needsApp(steps[0])) {
      await follow(steps.shift());
      continue;
    }
    assert(isStarted, `docs/tutorial.md:${steps[0].line} sends a request before the app is started.`);
    // Unlike watch mode, `npm start` exits on a compile error, and never serves the previous step's code.
    const start = 'echo $PORT; source "$0"; npm start';
    await serving(folder, ['bash', '-ec', start, shell.state], async (send, output) => {
      port = parseInt(output());
      while (needsApp(steps[0])) await follow(steps.shift());
      if (steps.length === 0) await checkSwagger(send);
    });
  }
}

/** Runs each script in the folder, and with the variables, that the one before it left. */
function createShell(folder, tarball) {
  const state = join(folder, 'shell-state');
  writeFileSync(state, '');
  const inState = (...lines) =>
    run(folder, 'bash', '-eo', 'pipefail', '-c', ['source "$0"', ...lines].join('\n'), state, tarball);
  return {
    state,
    run: (script) =>
      inState(
        'inherited=$(export -p); set -a',
        script.replace(/^(npm install .*)\bnestjs-apivalk\b/gm, (_, start) => `${start}"$1"`),
        // Only what the script has set, so that the caller's environment is not written to disk.
        `{ export -p | grep -vxF "$inherited" || true; printf 'cd %q\\n' "$PWD"; } >> "$0"`,
      ),
    cwd: () => inState('printf %s "$PWD"'),
  };
}

function onPort(script, port) {
  for (const line of script.trim().split('\n')) assert.match(line, /curl .*localhost:3000\//);
  return script.replaceAll('localhost:3000', `127.0.0.1:${port}`);
}

function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

function edit(file, changes) {
  for (const { before, after } of changes) {
    const parts = readFileSync(file, 'utf8').split(before);
    assert.equal(parts.length, 2, `${file} must have this text exactly once:\n${before}`);
    writeFileSync(file, parts.join(after));
  }
}

/**
 * The status line, the headers that the page shows and the whole JSON body must be equal. Only two kinds of value may
 * differ: a timestamp matches any timestamp, and a token that is cut short with "…" matches any JWT that starts that way.
 */
function compare(received, shown) {
  const [actual, expected] = [received, shown].map(parseResponse);
  assert.equal(actual.status, expected.status, `Expected ${expected.status}, but received:\n${received}`);
  for (const header of expected.headers) assert(actual.headers.includes(header), `No "${header}" in:\n${received}`);
  assert.deepEqual(actual.body, withVaryingValues(expected.body, actual.body));
}

function parseResponse(text) {
  const [head, ...body] = text.replaceAll('\r\n', '\n').split('\n\n');
  const [status, ...headers] = head.split('\n');
  return { status, headers, body: JSON.parse(body.join('\n\n')) };
}

function withVaryingValues(shown, actual) {
  if (Array.isArray(shown)) return shown.map((item, index) => withVaryingValues(item, actual?.[index]));
  if (shown && typeof shown === 'object')
    return Object.fromEntries(
      Object.entries(shown).map(([key, item]) => [key, withVaryingValues(item, actual?.[key])]),
    );
  if (typeof shown !== 'string' || typeof actual !== 'string') return shown;
  const areTimestamps = TIMESTAMP.test(shown) && TIMESTAMP.test(actual);
  const areTokens = shown.endsWith('…') && JWT.test(actual) && actual.startsWith(shown.slice(0, -1));
  return areTimestamps || areTokens ? actual : shown;
}

/** The last step is done in a browser, so it has no block. */
async function checkSwagger(send) {
  assert.match((await send('GET', '/docs')).body, /swagger-ui/);
  const { paths } = (await send('GET', '/docs-json')).body;
  assert(paths['/posts'].get.parameters.some(({ name }) => name === 'title[contains]'));
  assert.deepEqual(paths['/posts'].post.security, [{ jwt: [] }]);
}
