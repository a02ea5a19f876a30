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

/** Finds the columns. A write-only field of an entity needs none, as it may be meant for a listener. */
export function columnAssignments(table: TableMapping, assignments: readonly Assignment[]): ColumnAssignment[] {
  return assignments.flatMap(({ field: whole, value }) =>
    columnFields(table, whole).flatMap((field) => {
      if (!hasColumn(field) || (!isMapped(table, field) && (field.writeOnly || field.hidden || field.parent)))
        return [];
      const storage = storageOf(table, field);
      if (
        isCommaList(storage.sqlType) &&
        !storage.column.transformer &&
        Array.isArray(value) &&
        value.some((item) => item === '' || String(item).includes(','))
      )
        throw violation('value', [field]);
      return {
        field,
        storage,
        value: storage.path.length > 0 && !field.array && !field.nested ? jsonValue(field, value) : value,
      };
    }),
  );
}
