import { conformanceTests, type ConformanceOptions } from 'nestjs-apivalk/source';
import { runs, seed } from '../../support/random';

/** Adds the published suite to the enclosing `describe`. */
export function runSuite(options: ConformanceOptions): void {
  for (const { name, run, skip } of conformanceTests({ seed, runs: 30 * runs, ...options })) {
    if (skip) it.skip(`${name} (${skip})`, run);
    else it(name, run);
  }
}
