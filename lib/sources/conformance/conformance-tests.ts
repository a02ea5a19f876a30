import type { ConformanceOptions, ConformanceTest } from './conformance-options';
import type * as Suite from './suite';

/**
 * The tests that every source must pass, for any test runner. Each compares the source with `fromArray`, or checks that
 * it refuses what it does not support.
 *
 * @example
 * ```ts
 * for (const { name, run, skip } of conformanceTests({ create })) (skip ? test.skip : test)(name, run);
 * ```
 */
export function conformanceTests(options: ConformanceOptions): ConformanceTest[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an app that only defines a source must not load it
  return (require('./suite') as typeof Suite).suite(options);
}
