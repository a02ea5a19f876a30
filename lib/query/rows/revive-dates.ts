import type { Row } from './row';
import type { Selection } from './selection';

/** Turns text into a `Date`, in place, in the properties that are declared as `Date`. */
export function reviveDates({ fields, includes }: Selection, rows: readonly Row[]): void {
  for (const { name, holdsDate, type } of fields) {
    if (!holdsDate || type !== 'datetime') continue;
    for (const row of rows)
      if (typeof row[name] === 'string' && row[name].endsWith('Z')) row[name] = new Date(row[name]);
  }
  for (const { relation, selection } of includes) {
    reviveDates(
      selection,
      rows.flatMap<Row>((row) => (row[relation.name] as Row | Row[] | null) ?? []),
    );
  }
}
