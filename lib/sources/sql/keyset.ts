import type { Position } from '../../query/paging/paginator';
import type { SqlKey } from './keys';
import { joinConditions, type Statement } from './statement';

/** One range of an index: its conditions, and the order within it. */
export interface Branch {
  readonly conditions: readonly string[];
  readonly keys: readonly SqlKey[];
}

/**
 * The rows after a cursor position, as disjoint ranges that can each use an ordinary index. One OR over all ranges
 * would make the database scan from the start, and a row value alone would miss rows with NULLs.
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
  const equal = (at: number, value: string | null) =>
    `${keys[at]!.expression} ${value === null ? 'IS NULL' : `= ${value}`}`;

  const fixed = (at: number, value: string | null) => dialect.fix?.(keys[at]!.expression, value) ?? equal(at, value);

  /**
   * The keys before `at` equal the position. The key at `at` matches `condition`, or is NULL if there is no condition.
   */
  function branch(at: number, condition?: string): Branch {
    const conditions = [
      ...keys.slice(0, at).map((_, index) => fixed(index, values[index]!)),
      condition ?? fixed(at, null),
    ];
    const order = keys.map((key, index) => (index <= at ? { ...key, nullable: false } : key));
    const firstFree = Math.min(condition === undefined ? at + 1 : at, keys.length - 1);
    return { conditions, keys: dialect.ordersByFixedKeys ? order : order.slice(firstFree) };
  }

  /** Past the position in the keys from `start` to `end`. A row value needs them to share a direction. */
  function beyond(start: number, end: number): string {
    const run = keys.slice(start, end);
    const sign = run[0]!.descending ? '<' : '>';
    if (dialect.seek === 'row' && run.length > 1) {
      return `(${run.map(({ expression }) => expression).join(', ')}) ${sign} (${values.slice(start, end).join(', ')})`;
    }
    const past = `${run[0]!.expression} ${sign} ${values[start]}`;
    return run.length === 1
      ? past
      : joinConditions([past, joinConditions([equal(start, values[start]!), beyond(start + 1, end)], 'AND')], 'OR');
  }

  const others = (at: number) => branch(at, `${keys[at]!.expression} IS NOT NULL`);
  if (!position) return keys[0]!.nullable ? [others(0), branch(0)] : [{ conditions: [], keys }];

  const branches: Branch[] = [];
  for (let start = 0, end = 1; start < keys.length; start = end++) {
    const key = keys[start]!;
    if (values[start] === null) {
      if (key.nullsFirst) branches.push(others(start));
      continue;
    }
    const continuesRun = (next?: SqlKey) =>
      next && (dialect.seek === 'or' || next.descending === key.descending) && !next.nullable && values[end] !== null;
    while (dialect.seek !== 'branches' && continuesRun(keys[end])) end++;
    branches.push(branch(start, beyond(start, end)));
    if (key.nullable && !key.nullsFirst) branches.push(branch(start));
  }
  return branches.length > 0 ? branches : [{ conditions: ['1 = 0'], keys }];
}
