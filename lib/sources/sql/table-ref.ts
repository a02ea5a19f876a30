import type { Sql } from '../../query/conditions/sql';
import type { Field, Relation } from '../../query/fields/contract';
import { relatedTable } from './related-table';
import type { Statement } from './statement';
import { columnOf, holdsNumbersAsText, storageOf, type Storage } from './storage';
import type { RelationMapping, TableMapping } from './table-mapping';

/** A table under an alias in one statement. */
export class TableRef {
  readonly alias: string;
  /** The to-one relations that are joined from here. */
  readonly joined = new Map<Relation, TableRef>();
  /** The SQL of the derived fields that `derive` has compiled. */
  readonly derived = new Map<Field, string>();
  /** For a left-joined table, a column that is NULL exactly when the joined row is missing. */
  presence: string | undefined;

  /** @param joins the joins of the FROM clause that this table is part of. */
  constructor(
    readonly statement: Statement,
    readonly table: TableMapping,
    readonly joins: string[] = [],
  ) {
    this.alias = statement.alias();
  }

  /** The table and its alias. */
  get source(): string {
    const { written, dialect } = this.statement;
    const table = this.statement.table(this.table);
    return `${(table === written && dialect.besideWrite?.(table)) || table} ${this.alias}`;
  }

  /** The FROM clause, with the joins so far. */
  get from(): string {
    return this.source + this.joins.join('');
  }

  column(name: string): string {
    return `${this.alias}.${this.statement.dialect.quote(name)}`;
  }

  storage(field: Field): Storage {
    return storageOf(this.table, field);
  }

  /** The field's value. It is NULL wherever a joined row is missing. */
  value(field: Field): string {
    const storage = this.storage(field);
    if (field.derivation) return this.unlessMissing(this.derived.get(field)!);
    if (field.computed) return this.unlessMissing(this.raw(field.computed));
    const column = this.stored(storage.column);
    return storage.path.length > 0 ? this.statement.dialect.jsonPath(column, storage) : column;
  }

  /** The value as it is sent out and compared. Raw SQL gets the column's own type instead. */
  declaredValue(field: Field): string {
    const [value, storage] = [this.value(field), this.storage(field)];
    return (!storage.array && this.statement.dialect.asDeclared?.(value, storage)) || value;
  }

  /** The value as it is ordered. Databases order a native enum by declaration, and MySQL compares it as text. */
  sortValue(field: Field): string {
    const storage = this.storage(field);
    const { type, columnType, members, path, scale } = storage;
    if (holdsNumbersAsText(storage))
      return this.statement.dialect.asNumber(this.value(field), type === 'number' || type === 'decimal' ? scale : 0);
    const maybeEnum =
      columnType === undefined && type === 'enum' && typeof members?.[0] === 'string' && path.length === 0;
    return columnType === 'enum' || maybeEnum
      ? this.statement.dialect.asText(this.value(field))
      : this.declaredValue(field);
  }

  raw(fragment: Sql): string {
    return `(${this.statement.raw(fragment, ({ field, property }) => (field ? this.value(field) : this.stored(columnOf(this.table, property))))})`;
  }

  relation(relation: Relation): { mapping: RelationMapping; table: TableMapping } {
    return relatedTable(this.table, relation);
  }

  private stored({ name, expression, normalize }: Storage['column']): string {
    if (!expression) return normalize ? normalize(this.column(name)) : this.column(name);
    this.statement.uncacheableParts++;
    return this.unlessMissing(`(${expression(this.statement.dialect.quote(this.alias))})`);
  }

  private unlessMissing(expression: string): string {
    return this.presence ? `(CASE WHEN ${this.presence} IS NOT NULL THEN ${expression} END)` : expression;
  }
}
