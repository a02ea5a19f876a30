import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cursors } from './suites/cursors';
import { growth } from './suites/growth';
import { plain, post } from './suites/plain';
import { soak } from './suites/soak';
import { express, node24, table, workNames, type Choice } from './suites/table';
import { contenderTitles } from './table/work';

function micro(title: string, script: string): void {
  console.log(`\n## ${title}\n`);
  execFileSync(process.execPath, ['--expose-gc', join(__dirname, '../micro', script)], { stdio: 'inherit' });
}

const suites: Record<string, (choice: Choice) => unknown> = {
  table,
  express,
  node24,
  cursors,
  plain,
  post,
  validation: () => micro('Validating a nested order', 'validation.mjs'),
  limiter: () => micro('The memory storage of rate limits', 'rate-limit-memory.mjs'),
  growth,
  soak,
};

async function main(): Promise<void> {
  const { positionals: words, values } = parseArgs({
    allowPositionals: true,
    options: { interceptor: { type: 'string' }, 'cpu-prof': { type: 'boolean', default: false } },
  });
  const { interceptor, 'cpu-prof': profile } = values;
  if (interceptor !== undefined && interceptor !== 'with' && interceptor !== 'without')
    throw new Error('--interceptor takes "with" or "without"');

  const known = { suites: Object.keys(suites), rows: workNames, contenders: Object.keys(contenderTitles) };
  const unknown = words.find((word) => !Object.values(known).flat().includes(word));
  if (unknown) {
    const lists = Object.entries(known).map(([kind, names]) => `\n  ${kind}: ${names.join(', ')}`);
    throw new Error(`There is no "${unknown}". Choose from these:${lists.join('')}`);
  }
  const among = (names: string[]) => words.filter((word) => names.includes(word));
  const choice: Choice = { works: among(known.rows), contenders: among(known.contenders), interceptor, profile };
  const named = among(known.suites);

  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
  for (const name of named.length > 0 ? named : words.length > 0 ? ['table'] : known.suites)
    await suites[name]!(choice);
}

void main();
