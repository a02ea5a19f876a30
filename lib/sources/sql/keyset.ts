import type { Position } from '../../query/paging/paginator';
import type { SqlKey } from './keys';
import { joined, type Statement } from './statement';

/** One range of an index: its conditions, and the order within it. */
export interface Branch {
  readonly conditions: readonly string[];
  readonly keys: readonly SqlKey[];
}

/**
 * The rows after a position, as disjoint ranges that an ordinary index can each serve. One OR over all of them would
 * make the database scan from the start, and a row value alone loses the NULLs.
 */
export function keysetBranches(
  statement: Statement,
  keys: readonly SqlKey[],
  position: Position | undefined,
): Branch[] {
  const { dialect, bind } = statement;
  const values = keys.map(({ storage }, at) =>
    position?.[at] == null ? null : dialect.bindKey(position[at], storage, bind),
  );
  const equal = (at: number) => `${keys[at]!.expression} ${values[at] === null ? 'IS NULL' : `= ${values[at]}`}`;

  function branch(at: number, condition: string, onlyNulls = false): Branch {
    const fixed = onlyNulls ? at + 1 : at;
    const { descending } = keys[fixed] ?? keys[at]!;
    const before =
      dialect.ordersByFixedKeys || fixed === keys.length
        ? keys.slice(0, fixed).map((key) => ({ ...key, descending, nullable: false }))
        : [];
    const after = keys
      .slice(fixed)
      .map((key, index) => (index === 0 && !onlyNulls ? { ...key, nullable: false } : key));
    return {
      conditions: [...keys.slice(0, at).map((_, index) => equal(index)), condition],
      keys: [...before, ...after],
    };
  }

  /** Past the position in the keys from `start` to `end`, which share a direction. */
  function beyond(start: number, end: number): string {
    const run = keys.slice(start, end);
    const sign = run[0]!.descending ? '<' : '>';
    if (dialect.seek === 'row' && run.length > 1) {
      return `(${run.map(({ expression }) => expression).join(', ')}) ${sign} (${values.slice(start, end).join(', ')})`;
    }
    const past = `${run[0]!.expression} ${sign} ${values[start]}`;
    return run.length === 1 ? past : joined([past, joined([equal(start), beyond(start + 1, end)], 'AND')], 'OR');
  }

  const nulls = (at: number) => branch(at, `${keys[at]!.expression} IS NULL`, true);
  const others = (at: number) => branch(at, `${keys[at]!.expression} IS NOT NULL`);
  if (!position) return keys[0]!.nullable ? [others(0), nulls(0)] : [{ conditions: [], keys }];

  const branches: Branch[] = [];
  for (let start = 0, end = 1; start < keys.length; start = end++) {
    const key = keys[start]!;
    if (values[start] === null) {
      if (key.nullsFirst) branches.push(others(start));
      continue;
    }
    const continuesRun = (next?: SqlKey) =>
      next?.descending === key.descending && !next.nullable && values[end] !== null;
    while (dialect.seek !== 'branches' && continuesRun(keys[end])) end++;
    branches.push(branch(start, beyond(start, end)));
    if (key.nullable && !key.nullsFirst) branches.push(nulls(start));
  }
  return branches.length > 0 ? branches : [{ conditions: ['1 = 0'], keys }];
}
