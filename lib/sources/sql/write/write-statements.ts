import type { Position } from '../../../query/paging/paginator';
import type { KeyColumn } from '../keys';
import { hasKeyAmong } from '../row-key';
import { joinConditions } from '../statement';
import { TableRef } from '../table-ref';
import { writeDialectOf } from './dialects/write-dialect-of';

/** The SQL for a row's new values, by column. */
export type Cells = ReadonlyMap<string, string>;

export interface RowUpdate {
  readonly position: Position;
  readonly cells: Cells;
}

/** The values and the condition of one UPDATE. */
export interface UpdateParts {
  readonly cells: Cells;
  readonly where: string;
}

/** Well below the parameter limits of SQLite and PostgreSQL. */
const MOST_PARAMETERS = 30_000;

/** The table of an INSERT, UPDATE or DELETE. Databases disagree on the syntax for an alias there, so it has none. */
export class Unaliased extends TableRef {
  override get source(): string {
    return this.statement.table(this.table);
  }

  override column(name: string): string {
    const { dialect } = this.statement;
    return `${dialect.quote(this.table.table as string)}.${dialect.quote(name)}`;
  }
}

/** Splits rows so that each statement's parameters fit. */
export function inChunks<Item>(items: readonly Item[], parametersOfEach: number): Item[][] {
  const size = Math.max(Math.floor(MOST_PARAMETERS / Math.max(parametersOfEach, 1)), 1);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

export function columnsOf(rows: readonly Cells[]): string[] {
  const columns = new Set<string>();
  for (const cells of rows) for (const column of cells.keys()) columns.add(column);
  return [...columns];
}

/** What follows the table in an INSERT. @param defaultOf the SQL for a column that a row leaves out. */
export function valuesClause(ref: TableRef, rows: readonly Cells[], defaultOf: (column: string) => string): string {
  const { dialect } = ref.statement;
  const columns = columnsOf(rows);
  if (columns.length === 0) return writeDialectOf(dialect).defaultValues;
  const values = rows.map((cells) => `(${columns.map((column) => cells.get(column) ?? defaultOf(column)).join(', ')})`);
  return `(${columns.map((column) => dialect.quote(column)).join(', ')}) VALUES ${values.join(', ')}`;
}

/**
 * One UPDATE that gives each row its own values.
 *
 * @param conditions what the rows must match besides their keys.
 */
export function updateParts(
  ref: TableRef,
  key: readonly KeyColumn[],
  rows: readonly RowUpdate[],
  conditions: readonly string[],
): UpdateParts {
  const { dialect } = ref.statement;
  const { inCase } = writeDialectOf(dialect);
  const tests = rows.length > 1 ? rows.map(({ position }) => hasKeyAmong(ref, key, [position])) : [];

  function valueOf(column: string): string {
    const values = rows.map(({ cells }) => cells.get(column));
    if (values.every((value) => value === values[0])) return values[0]!;
    const branches = values.flatMap((value, at) =>
      value === undefined ? [] : `WHEN ${tests[at]} THEN ${inCase?.(value, column, ref.source) ?? value}`,
    );
    // PostgreSQL takes the parameters' type from the column.
    const otherwise = branches.length < rows.length || inCase ? ` ELSE ${ref.column(column)}` : '';
    return `CASE ${branches.join(' ')}${otherwise} END`;
  }

  // Key columns go last: MySQL assigns from left to right, so a later CASE would see the new key.
  const isKey = (column: string) => Number(key.some(({ storage }) => storage.column.name === column));
  const columns = columnsOf(rows.map(({ cells }) => cells)).sort((a, b) => isKey(a) - isKey(b));
  const among = hasKeyAmong(
    ref,
    key,
    rows.map(({ position }) => position),
  );
  return {
    cells: new Map(columns.map((column) => [column, valueOf(column)])),
    where: [among, ...conditions].join(' AND '),
  };
}

export function setClause({ statement }: TableRef, cells: Cells): string {
  return [...cells].map(([column, value]) => `${statement.dialect.quote(column)} = ${value}`).join(', ');
}

/** Tests that the columns equal one of several tuples of values. */
export function hasValuesAmong(columns: readonly string[], rows: readonly (readonly string[])[]): string {
  if (columns.length === 1) return `${columns[0]} IN (${rows.map(([value]) => value).join(', ')})`;
  return joinConditions(
    rows.map((values) =>
      joinConditions(
        columns.map((column, at) => `${column} = ${values[at]}`),
        'AND',
      ),
    ),
    'OR',
  );
}
