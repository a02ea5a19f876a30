// Compares each entry point's declarations in dist/ with its report in etc/. With --update, it rewrites the reports.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';

const update = process.argv.includes('--update');
const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const configPath = resolve('etc/api-extractor.json');
const fresh = mkdtempSync(join(tmpdir(), 'apivalk-api-'));

for (const [entry, target] of Object.entries(exports)) {
  if (!target.import) continue;
  const report = `${posix.join(name, entry).replace('/', '.')}.api.md`;
  const config = ExtractorConfig.loadFile(configPath);
  config.mainEntryPointFilePath = resolve(target.default.replace(/\.js$/, '.d.ts'));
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
    spawnSync('git', ['--no-pager', 'diff', '--no-index', join('etc', report), join(fresh, report)], {
      stdio: 'inherit',
    });
    console.error(`etc/${report} is stale. If the change is meant, run "npm run api" and commit the report.`);
  } else if (succeeded) console.log(`etc/${report} is ${apiReportChanged ? 'updated' : 'current'}.`);
  if (isStale || !succeeded) process.exitCode = 1;
}

rmSync(fresh, { recursive: true });
