import type { Field } from '../../../query/fields/contract';
import { hasColumn } from '../../../query/fields/derived-fields';
import { jsonValue, type Assignment } from '../../write/assignments';
import { violation } from '../../write/violation';
import { isCommaList } from '../column-type';
import { isMapped, storageOf, type Storage } from '../storage';
import type { TableMapping } from '../table-mapping';
import { columnFields } from '../table-references';

/** An assignment to a column, or with `storage.path` to a place in its JSON. */
export interface ColumnAssignment extends Assignment {
  readonly storage: Storage;
}

type Target = Pick<ColumnAssignment, 'field' | 'storage'>;

// Each write creates new fields for the keys of a nested object's subtypes, so the fields must be held weakly.
const targets = new WeakMap<TableMapping, WeakMap<Field, readonly Target[]>>();

/** Maps assignments to columns. An entity's write-only field needs no column, as it may be meant for a listener. */
export function columnAssignments(table: TableMapping, assignments: readonly Assignment[]): ColumnAssignment[] {
  const known = targets.get(table) ?? targets.set(table, new WeakMap()).get(table)!;
  const found: ColumnAssignment[] = [];
  for (const { field: whole, value } of assignments) {
    for (const { field, storage } of known.get(whole) ?? known.set(whole, targetsOf(table, whole)).get(whole)!) {
      const isList = isCommaList(storage.sqlType) && !storage.column.transformer && Array.isArray(value);
      if (isList && value.some((item) => item === '' || String(item).includes(','))) throw violation('value', [field]);
      const isInJson = storage.path.length > 0 && !field.array && !field.nested;
      found.push({ field, storage, value: isInJson ? jsonValue(field, value) : value });
    }
  }
  return found;
}

function targetsOf(table: TableMapping, whole: Field): Target[] {
  return columnFields(table, whole)
    .filter(
      (field) => hasColumn(field) && (isMapped(table, field) || !(field.writeOnly || field.hidden || field.parent)),
    )
    .map((field) => ({ field, storage: storageOf(table, field) }));
}
