import { isDeepStrictEqual } from 'node:util';
import { isDate } from 'node:util/types';
import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Field } from '../../../query/fields/contract';
import { copyOf, setAt } from '../../../query/rows/set-at';
import { dateOf } from '../../../query/values/period';
import { fromStored } from '../../../query/values/stored-value';
import { keyField } from '../../key-field';
import { bytesOf } from '../../sql/dialects/standard';
import type { Statement } from '../../sql/statement';
import { isMapped, storageOf } from '../../sql/storage';
import { transformerInput } from '../../sql/transformer-input';
import { storedScalar } from '../../sql/write/bind-stored';
import { columnAssignments, type ColumnAssignment } from '../../sql/write/column-assignments';
import type { Assignment } from '../../write/assignments';
import { entityTable, type ColumnMetadata as Column } from '../entity-table';
import { bindEntityValue } from './bind-entity-value';
import { columnValue, setColumnValue } from './entity-values';

/** Applies assignments to an entity, and later tells what to write, including what listeners changed in between. */
export class EntityChanges {
  private readonly assigned = new Map<Column, ColumnAssignment>();
  /** The values before the listeners, if any may run. */
  private readonly seen: Map<Column, unknown> | undefined;

  constructor(
    private readonly metadata: EntityMetadata,
    private readonly entity: ObjectLiteral,
    assignments: readonly Assignment[],
    write: 'insert' | 'update',
    isObserved: boolean,
  ) {
    const table = entityTable(metadata);
    for (const { field, value } of assignments) {
      if (!field.nested && !isMapped(table, field)) setAt(entity, field.from, value);
    }
    for (const assignment of columnAssignments(table, assignments)) {
      const { storage, value } = assignment;
      // The column's default applies.
      if (write === 'insert' && value === undefined && storage.path.length === 0) continue;
      const column = metadata.findColumnWithDatabaseName(storage.column.name)!;
      setColumnValue(column, entity, storage.path, storage.path.length > 0 ? value : entityValue(assignment));
      this.assigned.set(column, assignment);
    }
    if (isObserved)
      this.seen = new Map(metadata.columns.map((column) => [column, snapshot(columnValue(column, entity))]));
  }

  /** The columns that were assigned, or have been changed since. */
  get columns(): Column[] {
    return this.metadata.columns.filter((column) => this.assigned.has(column) || this.isChanged(column));
  }

  /** The SQL of some columns' values. @param isNew whether a transformer may fill a column that has no value. */
  cells(columns: readonly Column[], statement: Statement, isNew: boolean): Map<string, string> {
    const table = entityTable(this.metadata);
    const cells = new Map<string, string>();
    for (const column of columns) {
      let value = columnValue(column, this.entity);
      if (value === undefined && !(isNew && column.transformer)) continue;
      const own = ownField(column);
      const assignment = this.assigned.get(this.metadata.findColumnWithDatabaseName(column.databaseName)!);
      const isJson =
        assignment &&
        (assignment.storage.path.length > 0 || assignment.storage.array || assignment.storage.type === 'json');
      const whole = storageOf(table, own);
      const storage =
        isJson && whole.columnType === 'string' && !column.transformer && !column.isArray
          ? { ...whole, type: 'json' as const }
          : whole;
      // A Date has no microseconds.
      if (assignment && storage.type === 'datetime' && !storage.array && !column.transformer && !this.isChanged(column))
        value = assignment.value;
      const sql = bindEntityValue(statement, table, assignment?.field ?? own, storage, value);
      if (sql !== undefined) cells.set(column.databaseName, sql);
    }
    return cells;
  }

  /** The entity's value for a field of the DTO. */
  valueFor(field: Field): unknown {
    const column = this.metadata.findColumnWithDatabaseName(storageOf(entityTable(this.metadata), field).column.name)!;
    return columnValue(column, this.entity);
  }

  private isChanged(column: Column): boolean {
    return this.seen !== undefined && !isDeepStrictEqual(columnValue(column, this.entity), this.seen.get(column));
  }
}

const ownFields = new WeakMap<Column, Field>();

/** A field for a whole column, which the DTO may not have. */
function ownField(column: Column): Field {
  if (!ownFields.has(column)) ownFields.set(column, keyField(column.propertyPath, 'string', column.isArray));
  return ownFields.get(column)!;
}

/** The value as TypeORM would load it, which is what listeners and transformers expect. */
function entityValue({ field, storage, value }: ColumnAssignment): unknown {
  if (value == null) return null;
  if (storage.column.transformer) {
    const isDay = field.type === 'datetime' && field.holdsDate && !field.array && !isDate(value);
    return transformerInput(field, storage, isDay ? dateOf(fromStored(field, value) as string) : value);
  }
  if (storage.array || storage.type === 'json' || (storage.isLoadedByOrm && typeof value === 'object')) return value;
  const scalar = storedScalar(field, storage, value);
  if (storage.type === 'datetime') return dateOf(scalar as string);
  return storage.type === 'byte' || storage.type === 'binary' ? bytesOf(scalar as string, storage) : scalar;
}

/** A deep copy, so that a listener's in-place changes can be detected. */
function snapshot<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (isDate(value)) return new Date(value.getTime()) as Value;
  if (Buffer.isBuffer(value)) return Buffer.from(value) as Value;
  if (Array.isArray(value)) return value.map(snapshot) as Value;
  // Class instances are not copied: they may have private state, and entities may refer to each other.
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) !== null) return value;
  const copy = copyOf(value) as ObjectLiteral;
  for (const key of Object.keys(copy)) copy[key] = snapshot(copy[key] as unknown);
  return copy as Value;
}
