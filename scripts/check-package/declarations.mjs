import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.mjs';

/** Compiles the entry points' declarations without `skipLibCheck`. Other packages' own faults are not ours to fail on. */
export async function checkDeclarations(app, tsc, entries, module = 'nodenext') {
  const files = (module === 'nodenext' ? ['cts', 'mts'] : ['ts']).map((extension) => `declarations.${extension}`);
  const text = entries.map((entry, index) => `export * as entry${index} from 'nestjs-apivalk${entry}';\n`).join('');
  const compilerOptions = { module, target: 'ES2022', strict: true, noEmit: true, types: ['node'] };
  const written = { 'declarations.json': JSON.stringify({ compilerOptions, files }) };
  for (const file of files) written[file] = text;
  for (const [file, content] of Object.entries(written)) writeFileSync(join(app, file), content);

  const output = await run(app, 'node', tsc, '-p', 'declarations.json', '--pretty', 'false').catch((error) => {
    if (!error.stdout.includes('error TS')) throw error;
    return error.stdout;
  });
  const faults = output.split('\n').filter((line) => /^(?!node_modules\/(?!nestjs-apivalk\/)).*error TS/.test(line));
  assert(faults.length === 0, `The declarations do not compile:\n${faults.join('\n')}`);
  for (const file of Object.keys(written)) rmSync(join(app, file));
}
