// A minimal source with the published suite, under node:test. The package check runs it against the packed library.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { compareValues, conformanceTests, defineSource, pageOf, scalarOf } from 'nestjs-apivalk/source';

const valueOf = (row, field) => scalarOf(field, row[field.from[0]]);

function passes(row, condition) {
  if (condition.kind === 'and') return condition.conditions.every((each) => passes(row, each));
  if (condition.kind === 'or') return condition.conditions.some((each) => passes(row, each));
  if (condition.kind === 'not') return !passes(row, condition.condition);
  const value = valueOf(row, condition.field);
  if (value === null || condition.kind === 'present') return value !== null;
  const against = (other) => Math.sign(compareValues(condition.field.type, value, other));
  if (condition.kind === 'in') return condition.values.some((other) => against(other) === 0);
  return condition.comparator.includes('<=>'[against(condition.value) + 1]);
}

const byOrder = (order) => (left, right) => {
  for (const { field, descending, nullsFirst } of order) {
    const [a, b] = [valueOf(left, field), valueOf(right, field)];
    if (a === b) continue;
    if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
    const outcome = compareValues(field.type, a, b);
    if (outcome !== 0) return descending ? -outcome : outcome;
  }
  return 0;
};

const fromList = (rows) =>
  defineSource({
    name: 'fromList',
    supports: [],
    async read(query) {
      const matching = rows.filter((row) => passes(row, query.condition)).sort(byOrder(query.order));
      return pageOf(query, matching.slice(query.paginator.offset), { total: matching.length });
    },
  });

const isSuiteLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.endsWith('dtos.js'));
const wasLoadedByImport = isSuiteLoaded();
const tests = conformanceTests({ create: (tables) => (table) => fromList(tables[table].rows) });

test('the suite is loaded only when it is asked for', () => {
  assert.deepEqual([wasLoadedByImport, isSuiteLoaded()], [false, true]);
});

for (const { name, run, skip } of tests) test(name, { skip }, run);
