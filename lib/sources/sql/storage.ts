import { DeclarationError } from '../../query/errors/errors';
import type { Field } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import { isNumeric, type ValueShape, type ValueType } from '../../query/values/value-type';
import { bareType, isCommaList, valueTypeOf } from './column-type';
import { relatedTable } from './related-table';
import type { ColumnMapping, TableMapping } from './table-mapping';

/** How the database holds one field. `type` is what SQL sees, which a transformer or a loose DTO can make differ. */
export interface Storage extends ValueShape {
  readonly array: boolean;
  readonly column: ColumnMapping & { readonly name: string };
  /** The keys that lead to the value inside a JSON column. */
  readonly path: readonly string[];
  /** The column's bare SQL type, and its value type, where the mapping tells them. */
  readonly sqlType: string | undefined;
  readonly columnType: ValueType | undefined;
  /** Absent when only the DTO claims that there are no NULLs. */
  readonly nullable: boolean | undefined;
  /**
   * Whether the value is selected and loaded as the ORM would, because it has a transformer or is a driver's object.
   */
  readonly isLoadedByOrm?: boolean;
}

const storages = new WeakMap<TableMapping, WeakMap<Field, Storage>>();

export function storageOf(table: TableMapping, field: Field): Storage {
  let known = storages.get(table);
  if (!known) storages.set(table, (known = new WeakMap()));
  let storage = known.get(field);
  if (!storage) known.set(field, (storage = resolve(table, field)));
  return storage;
}

/** The column behind a property. */
export function columnOf(table: TableMapping, property: string): Storage['column'] {
  const column = listed(table, property);
  if (column === undefined && table.entity !== undefined) {
    const fix = table.relations?.[property.split('.')[0]!]
      ? 'It is a relation, so use @ApiRelation'
      : "Name the entity's property in @ApiField({ from }), or make the field computed";
    throw new DeclarationError(`${table.entity}.${property}`, 'the entity has no such column', fix);
  }
  return typeof column === 'string' ? { name: column } : { ...column, name: column?.name ?? property };
}

/** Whether a nested field is spread over several columns. */
export function isEmbedded(table: TableMapping, field: Field): boolean {
  if (!field.nested || field.array || field.derivation || listed(table, field.from.join('.'))) return false;
  const prefix = `${field.from.join('.')}.`;
  return Object.keys(table.columns ?? {}).some((property) => property.startsWith(prefix));
}

/** Whether SQL can produce the field at all. */
export function isMapped(table: TableMapping, field: Field): boolean {
  if (!table.entity || !hasColumn(field) || listed(table, field.from[0]!) !== undefined) return true;
  return columnDepth(table, field) > 0 || isEmbedded(table, field);
}

/** Whether a column of text, or a native enum, holds what the field says are numbers. */
export function holdsNumbersAsText({ type, columnType, members, array }: Storage): boolean {
  if (array || (columnType !== 'string' && columnType !== 'enum')) return false;
  return type === 'enum' ? (members?.every(Number.isInteger) ?? false) : isNumeric(type);
}

/** The most characters of text, or digits of a decimal, that a column is declared with. */
export function declaredSize(column: ColumnMapping): number {
  return column.size ?? Number(/\((\d+)/.exec(column.type ?? '')?.[1] ?? Infinity);
}

/** Whether values can be so long that ten thousand of them add up to a significant size. */
export function isLarge({ type, array, column }: Storage): boolean {
  return array || type === 'json' || (['string', 'byte', 'binary'].includes(type) && declaredSize(column) > 1000);
}

function listed({ columns }: TableMapping, property: string): string | ColumnMapping | undefined {
  return columns && Object.hasOwn(columns, property) ? columns[property] : undefined;
}

/** How many names at the start of the field's path make up a listed column. */
function columnDepth(table: TableMapping, { from }: Field): number {
  return from.findLastIndex((_, at) => listed(table, from.slice(0, at + 1).join('.')) !== undefined) + 1;
}

function resolve(table: TableMapping, field: Field): Storage {
  const { array, members, derivation } = field;
  if (derivation?.kind === 'related') {
    const far = derivation.relations.reduce((near, relation) => relatedTable(near, relation).table, table);
    return { ...storageOf(far, derivation.field), nullable: true };
  }
  const isComputed = !hasColumn(field);
  const depth = isComputed ? field.from.length : columnDepth(table, field) || (table.entity ? field.from.length : 1);
  const isCounted = derivation?.kind === 'count' || derivation?.kind === 'exists';
  if (isCounted) relatedTable(table, derivation.relation);
  const column: Storage['column'] = isComputed
    ? { name: field.name, ...(isCounted && { nullable: false }) }
    : columnOf(table, field.from.slice(0, depth).join('.'));
  const path = field.from.slice(depth);
  if (path.length > 0) {
    if (path.some((key) => /['"\\?]/.test(key)))
      throw new DeclarationError(field.from.join('.'), 'a JSON key cannot hold quotes, "\\" or "?"', 'Rename it');
    return {
      type: typeInJson(field),
      array,
      column: { name: column.name },
      path,
      sqlType: undefined,
      columnType: undefined,
      nullable: true,
    };
  }

  const sqlType = column.type === undefined ? undefined : bareType(column.type);
  const columnType = sqlType === undefined ? undefined : valueTypeOf(sqlType);
  const nullable = column.nullable ?? (field.nullable || isComputed || undefined);
  const isTemporal = columnType === 'date' || columnType === 'datetime';
  const isDriverObject =
    isSpecial({ sqlType, columnType }) && (['json', 'byte', 'binary'].includes(field.type) || (array && !column.array));
  return {
    type: typeInColumn(field, sqlType, columnType, column),
    // A transformer may store other members than the DTO's.
    members: column.transformer ? undefined : members,
    scale: field.scale ?? column.scale,
    array,
    column,
    path,
    sqlType,
    columnType,
    nullable,
    // Drivers read dates in the process's time zone, so we decode dates ourselves.
    isLoadedByOrm: column.driver && (column.transformer ? !isTemporal || column.array : isDriverObject),
  };
}

/** Whether the column has a type that is none of ours, such as a point, a range or an interval. */
export function isSpecial({ sqlType, columnType }: Pick<Storage, 'sqlType' | 'columnType'>): boolean {
  return sqlType !== undefined && columnType === undefined && !isCommaList(sqlType);
}

function typeInJson({ type, members }: Field): ValueType {
  if (type === 'enum') return typeof members?.[0] === 'number' ? 'number' : 'string';
  return ['date', 'datetime', 'uuid', 'byte', 'binary'].includes(type) ? 'string' : type;
}

function typeInColumn(
  { type, array }: Field,
  sqlType: string | undefined,
  columnType: ValueType | undefined,
  { transformer, driver }: ColumnMapping,
): ValueType {
  // A transformer expects the driver's own text, such as $1,234.50.
  if (sqlType === 'money' && transformer && !array) return 'string';
  if (!array && driver && columnType === undefined && (transformer || type === 'string')) return driver.specialType;
  if (!array && transformer && (columnType === 'enum' || (columnType === undefined && type === 'enum')))
    return 'string';
  if (array || columnType === undefined || columnType === 'enum' || (columnType === 'json' && !transformer))
    return type;
  const bothTemporal = [type, columnType].every((each) => each === 'date' || each === 'datetime');
  // A reflected `string` often stands for a UUID, a decimal or a date. Its values must then be checked as such.
  return transformer || type === 'string' || bothTemporal ? columnType : type;
}
