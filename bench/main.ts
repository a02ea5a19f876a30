import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { cursors } from './suites/cursors';
import { growth } from './suites/growth';
import { lists } from './suites/lists';
import { plain, post } from './suites/plain';
import { soak } from './suites/soak';

function micro(title: string, script: string): void {
  console.log(`\n## ${title}\n`);
  execFileSync(process.execPath, ['--expose-gc', join(__dirname, '../micro', script)], { stdio: 'inherit' });
}

const suites: Record<string, () => unknown> = {
  fastify: () => lists('fastify'),
  express: () => lists('express'),
  cursors,
  plain,
  post,
  validation: () => micro('Validating a nested order', 'validation.mjs'),
  limiter: () => micro('The memory storage of rate limits', 'rate-limit-memory.mjs'),
  growth,
  soak,
};

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(suites, name));
  if (unknown) throw new Error(`There is no suite "${unknown}". Choose from ${Object.keys(suites).join(', ')}`);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
  for (const name of names.length > 0 ? names : Object.keys(suites)) await suites[name]!();
}

void main(process.argv.slice(2));
