import { DeclarationError } from '../../query/errors/errors';
import type { Row } from '../../query/rows/row';
import type { SelectedPath, Selection } from '../../query/rows/selection';
import { cellText, jsonValueOf } from './cell-text';

/** The properties of a row that become columns. A to-one relation has nested columns. */
export type Columns = ReadonlyMap<string, Columns | undefined>;

/**
 * Takes the columns from the sample rows, since the app's code may have changed them. Without rows, it uses the
 * selection.
 * @param picks the client's `fields`, which give the order of the columns.
 */
export function columnsOf(selection: Selection, picks: readonly SelectedPath[], sample: readonly unknown[]): Columns {
  const { fields, supporting = [], includes } = selection;
  const rows = sample.map(jsonValueOf).filter(isRecord);
  const declared = [...fields.filter((field) => !supporting.includes(field)), ...includes.map((each) => each.relation)];
  const present = new Set(rows.length > 0 ? rows.flatMap(Object.keys) : declared.map(({ name }) => name));
  const asked = picks.flatMap(({ relations, field, narrows }) => (narrows && (relations[0] ?? field)?.name) || []);

  function inner(name: string): Columns | undefined {
    const include = includes.find(({ relation }) => relation.name === name);
    if (!include || include.relation.many) return undefined;
    const related = rows.map((row) => row[name]).filter((value) => value != null);
    const holdsRows = related.length > 0 ? related.map(jsonValueOf).every(isRecord) : !include.relation.outputTransform;
    const onward = picks
      .filter(({ relations }) => relations[0]?.name === name)
      .map((pick) => ({ ...pick, relations: pick.relations.slice(1) }));
    return holdsRows ? columnsOf(include.selection, onward, related) : undefined;
  }

  const names = new Set([...asked.filter((name) => present.has(name)), ...present]);
  return new Map([...names].map((name) => [name, inner(name)]));
}

/** Such as `name` and `shelter.city`. */
export function headingsOf(columns: Columns, prefix = ''): string[] {
  return [...columns].flatMap(([name, inner]) => (inner ? headingsOf(inner, `${prefix}${name}.`) : prefix + name));
}

/** @param where names the DTO in errors. */
export function addCells(cells: string[], columns: Columns, value: unknown, where: string): string[] {
  const row = jsonValueOf(value) ?? {};
  if (!isRecord(row))
    throw new DeclarationError(where, 'a row of its export is no object, and so has no columns', 'Map it to an object');
  for (const name of Object.keys(row)) {
    if (columns.has(name) || row[name] === undefined) continue;
    const problem = `a row of its export has "${name}", which the first batch lacked, so it has no column`;
    throw new DeclarationError(where, problem, 'Give every row the same properties, with null where it has no value');
  }
  columns.forEach((inner, name) =>
    inner ? addCells(cells, inner, row[name], where) : cells.push(cellText(row[name])),
  );
  return cells;
}

function isRecord(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
