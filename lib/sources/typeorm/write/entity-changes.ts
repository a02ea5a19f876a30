import { isDeepStrictEqual } from 'node:util';
import { isDate } from 'node:util/types';
import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Field } from '../../../query/fields/contract';
import { copyOf, setAt } from '../../../query/rows/set-at';
import { isPlainObject } from '../../../query/values/is-plain-object';
import { dateOf } from '../../../query/values/period';
import { fromStored } from '../../../query/values/stored-value';
import { columnField } from '../../sql/column-field';
import { isSpatial } from '../../sql/column-type';
import { bytesOf } from '../../sql/dialects/standard';
import type { Statement } from '../../sql/statement';
import { isMapped, isSpecial, storageOf, type Storage } from '../../sql/storage';
import { transformerInput } from '../../sql/transformer-input';
import { bindStored, storedScalar, transformed } from '../../sql/write/bind-stored';
import { checkSize } from '../../sql/write/check-size';
import { columnAssignments, type ColumnAssignment } from '../../sql/write/column-assignments';
import { writeDialectOf } from '../../sql/write/dialects/write-dialect-of';
import type { Assignment } from '../../write/assignments';
import { violation } from '../../write/violation';
import { entityTable, type ColumnMetadata as Column } from '../entity-table';
import { columnValue, setColumnValue } from './entity-values';

/** Puts assignments on an entity, and afterwards tells what to write, with all that listeners changed in between. */
export class EntityChanges {
  private readonly assigned = new Map<Column, ColumnAssignment>();
  private readonly seen: Map<Column, unknown>;

  constructor(
    private readonly metadata: EntityMetadata,
    private readonly entity: ObjectLiteral,
    assignments: readonly Assignment[],
    write: 'insert' | 'update',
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
    this.seen = new Map(metadata.columns.map((column) => [column, snapshot(columnValue(column, entity))]));
  }

  /** The columns that were assigned, or have been changed since. */
  get columns(): Column[] {
    return this.metadata.columns.filter((column) => this.assigned.has(column) || this.isChanged(column));
  }

  /** What a query builder takes. Datetimes are bound in the statement, as drivers write a Date in local time. */
  values(columns: readonly Column[], statement: Statement, name: (sql: string) => string): ObjectLiteral {
    const table = entityTable(this.metadata);
    const values: ObjectLiteral = {};
    for (const column of columns) {
      let value = columnValue(column, this.entity);
      if (value === undefined) continue;
      const own = columnField(column.propertyPath, column.isArray);
      const storage = storageOf(table, own);
      const assignment = this.assigned.get(column);
      const field = assignment?.field ?? own;

      if (typeof value !== 'function' && isBoundByUs(statement, field, storage, value)) {
        // A Date has no microseconds.
        const isAsSent = assignment && !storage.column.transformer && !this.isChanged(column);
        const sql = name(bindStored(statement, table, field, storage, isAsSent ? assignment.value : value));
        value = () => sql;
      } else if (assignment?.storage.path.length === 0 && value !== null) {
        checkSize(field, transformed(field, storage, value), storage, writeDialectOf(statement.dialect));
        if (isSpecial(storage)) checkStorable(statement, field, storage, value);
      }
      setAt(values, column.propertyPath.split('.'), value);
    }
    return values;
  }

  /** The entity's value for a field of the DTO. */
  valueFor(field: Field): unknown {
    const column = this.metadata.findColumnWithDatabaseName(storageOf(entityTable(this.metadata), field).column.name)!;
    return columnValue(column, this.entity);
  }

  private isChanged(column: Column): boolean {
    return !isDeepStrictEqual(columnValue(column, this.entity), this.seen.get(column));
  }
}

/** TypeORM would write a Date in local time, and takes some types only as objects or without checking their text. */
function isBoundByUs({ dialect }: Statement, field: Field, storage: Storage, value: unknown): boolean {
  const { type, array, sqlType, column } = storage;
  if (type === 'datetime') return !array;
  if (dialect.name === 'mysql' && isSpatial(sqlType, 'mysql'))
    return typeof transformed(field, storage, value) === 'string';
  const isText = typeof value === 'string' && !column.transformer;
  return isText && (isSpatial(sqlType, dialect.name) || sqlType === 'cube' || (sqlType === 'bit' && type === 'bigint'));
}

function checkStorable({ dialect }: Statement, field: Field, { column }: Storage, value: unknown): void {
  let stored: unknown;
  try {
    stored = column.driver!.store(value);
  } catch (error) {
    throw violation('value', [field], error);
  }
  // mysql2 would paste the keys of such an object into the statement.
  if (isPlainObject(stored) && dialect.name === 'mysql') throw violation('value', [field]);
}

/** The value as TypeORM would load it, which is what listeners and transformers expect. */
function entityValue({ field, storage, value }: ColumnAssignment): unknown {
  if (value == null) return null;
  if (storage.column.transformer) {
    const isDay = field.type === 'datetime' && field.holdsDate && !field.array && !isDate(value);
    return transformerInput(field, storage, isDay ? dateOf(fromStored(field, value) as string) : value);
  }
  if (storage.array || storage.type === 'json') return value;
  const scalar = storedScalar(field, storage, value);
  if (storage.type === 'datetime') return dateOf(scalar as string);
  return storage.type === 'byte' || storage.type === 'binary' ? bytesOf(scalar as string, storage) : scalar;
}

/** A copy that a listener's changes in place do not reach. */
function snapshot<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (isDate(value)) return new Date(value.getTime()) as Value;
  if (Buffer.isBuffer(value)) return Buffer.from(value) as Value;
  if (Array.isArray(value)) return value.map(snapshot) as Value;
  // Objects of a class may have private state, and entities may lead back to each other.
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) !== null) return value;
  const copy = copyOf(value) as ObjectLiteral;
  for (const key of Object.keys(copy)) copy[key] = snapshot(copy[key] as unknown);
  return copy as Value;
}
