// Packs the library and uses the tarball as an app would. See test/package/README.md.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkBareApp, checkGitInstall, checkNode24, checkPnpmInstall } from './bare-app.mjs';
import { checkNest11, checkNest12 } from './nest-apps.mjs';
import { checkDrizzleApp, checkPrismaApp } from './orm-apps.mjs';
import { project, run } from './run.mjs';
import { checkTracedApp } from './traced-app.mjs';
import { checkTutorial } from './tutorial.mjs';

async function lint(_folder, tarball) {
  await run(project, 'npx', 'publint', 'run', tarball, '--strict');
  await run(project, 'npx', 'attw', tarball);
}

// The slowest first, since two run at a time.
const checks = {
  nest11: checkNest11,
  nest12: checkNest12,
  tutorial: checkTutorial,
  prisma: checkPrismaApp,
  drizzle: checkDrizzleApp,
  git: checkGitInstall,
  traced: checkTracedApp,
  bare: checkBareApp,
  node24: checkNode24,
  pnpm: checkPnpmInstall,
  lint,
};
const waiting = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
const unknown = waiting.find((name) => !Object.hasOwn(checks, name));
if (unknown) throw new Error(`There is no check "${unknown}". Choose from ${Object.keys(checks).join(', ')}.`);

const work = mkdtempSync(join(tmpdir(), 'apivalk-package-'));
await run(project, 'npm', 'run', 'build');
const packed = await run(project, 'npm', 'pack', '--ignore-scripts', '--pack-destination', work);
const tarball = join(work, packed.trim().split('\n').at(-1));

async function runWaiting() {
  for (let name; (name = waiting.shift());) {
    const folder = join(work, name);
    const start = Date.now();
    mkdirSync(folder);
    try {
      await checks[name](folder, tarball);
      console.log(`${name} passed in ${Math.round((Date.now() - start) / 1000)} s`);
    } catch (error) {
      console.error(`${name} failed in ${folder}\n${error.stack}`);
      process.exitCode = 1;
    }
  }
}

await Promise.all([runWaiting(), runWaiting()]);
if (!process.exitCode) rmSync(work, { recursive: true });
