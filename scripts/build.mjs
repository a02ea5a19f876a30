// Builds one CommonJS tree, and for each entry point an ES module that re-exports it.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';

const require = createRequire(import.meta.url);
const { bin, exports } = JSON.parse(readFileSync('package.json', 'utf8'));

// Requiring an ES module that a parallel import() is still loading crashes, so these are loaded first.
const esmPeers = { '.': ['@nestjs/common', '@nestjs/core', '@nestjs/swagger'] };

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
});

for (const [entry, target] of Object.entries(exports)) {
  if (!target.import) continue;
  const build = `./${basename(target.default)}`;
  const names = Object.keys(require(`../${target.default}`));
  const imports = (esmPeers[entry] ?? []).map((peer) => `import '${peer}';\n`).join('');
  writeFileSync(
    target.import.default,
    `${imports}import build from '${build}';\n\nexport const { ${names.join(', ')} } = build;\n`,
  );
  writeFileSync(target.import.types, `export * from '${build}';\n`);
}

for (const file of readdirSync('lib/schematics'))
  if (file.endsWith('.json')) copyFileSync(`lib/schematics/${file}`, `dist/schematics/${file}`);

// Nobody imports these, and their declarations name packages that apps do not have.
for (const folder of ['dist/cli', 'dist/schematics'])
  for (const file of readdirSync(folder, { recursive: true })) if (file.endsWith('.d.ts')) rmSync(`${folder}/${file}`);

chmodSync(bin.apivalk, 0o755);
