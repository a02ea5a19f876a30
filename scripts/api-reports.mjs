// Compares each entry point's declarations in dist/ with its report in api-reports/. With --update, it rewrites the reports.
// It also fails on a type that a public signature mentions, but that no entry point exports.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { forgottenExports } from './forgotten-exports.mjs';

const update = process.argv.includes('--update');
const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const configPath = resolve('api-reports/api-extractor.json');
const fresh = mkdtempSync(join(tmpdir(), 'apivalk-api-'));

const entries = Object.entries(exports).filter(([, target]) => target.import);
const declarationsOf = (target) => resolve(target.default.replace(/\.js$/, '.d.ts'));

for (const forgotten of forgottenExports(entries.map(([, target]) => declarationsOf(target)))) {
  console.error(`${forgotten}, but no entry point exports it.`);
  process.exitCode = 1;
}

for (const [entry, target] of entries) {
  const report = `${posix.join(name, entry).replace('/', '.')}.api.md`;
  const config = ExtractorConfig.loadFile(configPath);
  config.mainEntryPointFilePath = declarationsOf(target);
  Object.assign(config.apiReport, { reportFileName: report, reportTempFolder: fresh });

  const { succeeded, apiReportChanged } = Extractor.invoke(
    ExtractorConfig.prepare({
      configObject: config,
      configObjectFullPath: configPath,
      packageJsonFullPath: resolve('package.json'),
    }),
    {
      localBuild: update,
      messageCallback(message) {
        if (/^console-(preamble|compiler-version|api-report)/.test(message.messageId)) message.logLevel = 'none';
      },
    },
  );

  const isStale = apiReportChanged && !update;
  if (isStale) {
    spawnSync('git', ['--no-pager', 'diff', '--no-index', join('api-reports', report), join(fresh, report)], {
      stdio: 'inherit',
    });
    console.error(`api-reports/${report} is stale. If the change is meant, run "npm run api" and commit the report.`);
  } else if (succeeded) console.log(`api-reports/${report} is ${apiReportChanged ? 'updated' : 'current'}.`);
  if (isStale || !succeeded) process.exitCode = 1;
}

rmSync(fresh, { recursive: true });
