import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { env } from './run.mjs';

/** Starts an app on a free port, gives `work` functions that send it requests and read its output, and stops it. */
export async function serving(cwd, [command, ...args], work) {
  const port = await freePort();
  // In a group of its own, so that the children of npm and of the Nest CLI end with it.
  const app = spawn(command, args, {
    cwd,
    env: { ...env, PORT: port },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(app, 'close');
  let output = '';
  for (const stream of [app.stdout, app.stderr]) stream.on('data', (text) => (output += text));

  async function send(method, path, body, ownHeaders) {
    const headers = { ...(body && { 'content-type': 'application/json' }), ...ownHeaders };
    const request = { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(30_000) };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, request);
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, body: await (isJson ? response.json() : response.text()) };
  }

  try {
    const deadline = Date.now() + 5 * 60_000;
    while (!(await send('GET', '/').catch(() => false))) {
      assert(app.exitCode === null && app.signalCode === null && Date.now() < deadline, 'The app did not start');
      await setTimeout(250);
    }
    await work(send, () => output);
  } catch (error) {
    throw new Error(`${error.stack}\nThe app printed:\n${output}`, { cause: error });
  } finally {
    if (app.exitCode === null && app.signalCode === null) process.kill(-app.pid, 'SIGKILL');
    await closed;
  }
}

/** Creates two animals, finds one, and has an invalid one refused. */
export async function checkAnimals(send) {
  for (const name of ['Leo', 'Mia']) assert.equal((await send('POST', '/animals', { name })).status, 201);
  const { body } = await send('GET', '/animals?name[contains]=MI');
  assert.deepEqual(
    body.data.map(({ id, name }) => ({ id, name })),
    [{ id: 2, name: 'Mia' }],
  );
  assert.equal((await send('POST', '/animals', {})).status, 422);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
