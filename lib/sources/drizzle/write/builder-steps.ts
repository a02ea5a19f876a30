import { is, SQL, sql, type Column } from 'drizzle-orm';
import type { Db } from '../../../platform/drizzle/database';
import { DeclarationError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import { outputValue } from '../../../query/rows/project';
import type { Row } from '../../../query/rows/row';
import type { SourceQuery } from '../../../query/source/source-query';
import { keyField } from '../../key-field';
import { decoder, ormDecoder } from '../../sql/decode';
import type { Storage } from '../../sql/storage';
import type { TableRef } from '../../sql/table-ref';
import { columnAssignments } from '../../sql/write/column-assignments';
import { writeDialectOf } from '../../sql/write/dialects/write-dialect-of';
import { insertKeyed } from '../../sql/write/insert-keyed';
import type { RowStatements } from '../../sql/write/row-statements';
import { fieldForColumn, propertyOf } from '../../sql/write/table-schema';
import { TableSteps } from '../../sql/write/table-steps';
import { inChunks, type Cells } from '../../sql/write/write-statements';
import type { Assignment } from '../../write/assignments';
import type { Change, Found, Key } from '../../write/write-steps';
import type { DrizzleSession } from '../drizzle-session';
import { modelOf, type TableModel } from '../table-model';
import { bindColumnValue } from './bind-column-value';
import type { Builders, Values } from './builders';
import { generatedError, isAlwaysGenerated, tableColumns, viewError } from './column-defaults';
import { bindForColumn, drizzleSql } from './drizzle-sql';

type Rows = readonly (readonly Assignment[])[];

interface NewRow {
  readonly cells: Map<string, string>;
  readonly known: Assignment[];
}

/** Far below the columns that MySQL takes in one SELECT. */
const DEFAULTS_AT_ONCE = 500;

/** Writes through Drizzle's builders, which run `$defaultFn` and `$onUpdate` and invalidate its cache. */
export class BuilderSteps extends TableSteps<Db> {
  private readonly model: TableModel;

  constructor(
    statements: RowStatements<Db>,
    private readonly db: Db,
  ) {
    super(statements);
    this.model = modelOf(statements.table);
  }

  override async insert(query: SourceQuery, rows: Rows): Promise<Key[]> {
    const ref = this.target(query);
    const { primaryKey, columns } = this.model;
    const key =
      primaryKey?.map((property) => fieldForColumn(query.contract, ref.table, columns[property]!.name)) ??
      query.contract.id;
    const prepared = rows.map((assignments) => this.newRow(ref, assignments, key));
    if (writeDialectOf(ref.statement.dialect).firstInsertId)
      for (const field of key) await this.fillKey(ref, field, prepared);
    return insertKeyed({ insert: (_, cells, generated) => this.insertRows(ref, cells, generated) }, ref, key, prepared);
  }

  async insertMissing(query: SourceQuery, rows: Rows): Promise<void> {
    const ref = this.target(query);
    for (const chunk of inChunks(rows, this.model.facts.columns.size)) {
      const cells = chunk.map((assignments) => this.newRow(ref, assignments, []).cells);
      const values = cells.map((each) => this.values(ref, each));
      // INSERT IGNORE would also hide a foreign key error.
      const unchanged = this.values(ref, new Map([...cells[0]!.keys()].map((name) => [name, ref.column(name)])));
      await this.run((db) => {
        const insert = db.insert(this.model.source).values(values);
        return insert.onConflictDoNothing?.() ?? insert.onDuplicateKeyUpdate({ set: unchanged });
      });
    }
  }

  override async update(query: SourceQuery, changes: readonly Change[]): Promise<void> {
    const ref = this.target(query);
    const json = await this.statements.currentJson(query, changes);
    const automatic = tableColumns(this.model).flatMap(([property, { onUpdateFn }]) =>
      onUpdateFn ? this.model.columns[property]!.name : [],
    );
    // MySQL assigns in the order of Drizzle's columns, so a later CASE would see a row's new key.
    const keyColumns = ref.statement.dialect.name === 'mysql' ? this.keyColumns(ref, query) : [];
    let touched: Cells | undefined;

    const groups = new Map<unknown, { row: Found; cells: Cells }[]>();
    changes.forEach(({ row, assignments }, at) => {
      let cells = this.cells(ref, columnAssignments(ref.table, assignments), json[at]!);
      if (assignments.length === 0) cells = touched ??= this.touched(ref, automatic[0]);
      // Drizzle skips `$onUpdate` for a column that any row of the statement sets.
      const group = keyColumns.some((name) => cells.has(name)) ? row : automatic.map((name) => cells.has(name)).join();
      if (!groups.has(group)) groups.set(group, []);
      groups.get(group)!.push({ row, cells });
    });
    for (const group of groups.values()) await this.updateRows(ref, group);
  }

  override async remove(query: SourceQuery, rows: readonly Found[]): Promise<void> {
    const ref = this.target(query);
    for (const where of this.statements.removals(ref, rows))
      await this.run((db) => db.delete(this.model.source).where(drizzleSql(ref.statement, where)));
  }

  override markDeleted(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    const ref = this.target(query);
    const name = ref.table.softDelete!;
    const field = keyField(propertyOf(ref.table, name), 'datetime');
    const cells = new Map([[name, this.bind(ref, field, ref.storage(field), deleted ? new Date() : null)]]);
    return this.updateRows(
      ref,
      rows.map((row) => ({ row, cells })),
    );
  }

  protected override bind(ref: TableRef, field: Field, storage: Storage, value: unknown): string {
    const column = this.columnNamed(storage.column.name);
    if (isAlwaysGenerated(column)) throw generatedError(ref.statement.query.contract, field);
    return bindColumnValue(this.db, ref, { column, field, storage, value });
  }

  private newRow(ref: TableRef, assignments: readonly Assignment[], key: readonly Field[]): NewRow {
    const assigned = columnAssignments(ref.table, assignments).filter(
      ({ value, storage }) => value !== undefined || storage.path.length > 0,
    );
    const known = key.flatMap((field) => {
      const given = assigned.findLast(({ storage }) => storage.column.name === ref.storage(field).column.name);
      if (given?.value == null) return [];
      return { field, value: given.field === field ? given.value : outputValue(field, given.value, 'view') };
    });
    return { known, cells: new Map(this.cells(ref, assigned, {})) };
  }

  /**
   * MySQL reports only the auto-increment value of a new row, so the default of any other key is computed beforehand.
   */
  private async fillKey(ref: TableRef, field: Field, rows: readonly NewRow[]): Promise<void> {
    const { name } = ref.storage(field).column;
    const column = this.columnNamed(name);
    if (!column.defaultFn && column.default === undefined) return;
    const unfilled = rows.filter(({ cells }) => !cells.has(name));
    for (let start = 0; start < unfilled.length; start += DEFAULTS_AT_ONCE) {
      const chunk = unfilled.slice(start, start + DEFAULTS_AT_ONCE);
      const values = chunk.map(() => (column.defaultFn ? column.defaultFn() : column.default));
      const computed = values.flatMap((value, at) =>
        is(value, SQL) ? [[`c${at}`, sql`${value}`.mapWith(column)] as const] : [],
      );
      const [selected] =
        computed.length > 0 ? await this.run((db) => db.select(Object.fromEntries(computed)).from(sql`dual`)) : [];
      chunk.forEach(({ cells, known }, at) => {
        const value = selected?.[`c${at}`] ?? values[at];
        cells.set(name, bindForColumn(ref.statement, column, value));
        known.push({ field, value: outputValue(field, value, 'view') });
      });
    }
  }

  /** Inserts rows, and returns each row's values for the `generated` fields, which Drizzle or the database fills. */
  private async insertRows(ref: TableRef, rows: readonly Cells[], generated: readonly Field[]): Promise<Row[]> {
    const results: Row[] = [];
    // Drizzle lists every column, and binds the defaults that it knows.
    for (const chunk of inChunks(rows, this.model.facts.columns.size)) {
      const values = chunk.map((cells) => this.values(ref, cells));
      if (generated.length === 0) await this.run((db) => db.insert(this.model.source).values(values));
      else if (writeDialectOf(ref.statement.dialect).firstInsertId)
        results.push(...(await this.insertCounted(ref, values, generated)));
      else results.push(...(await this.insertReturning(ref, values, generated)));
    }
    return results;
  }

  private async insertReturning(ref: TableRef, values: Values[], fields: readonly Field[]): Promise<Row[]> {
    const parts = fields.map((field, at) => {
      const storage = ref.storage(field);
      const text = storage.isLoadedByOrm
        ? storage.column.driver!.select(ref.value(field))
        : ref.statement.dialect.read(ref.declaredValue(field), storage);
      const decode = (storage.isLoadedByOrm ? ormDecoder : decoder)(field, storage, 'view');
      return { name: field.name, alias: `c${at}`, selected: drizzleSql(ref.statement, text), decode };
    });
    const selection = Object.fromEntries(parts.map(({ alias, selected }) => [alias, selected]));
    const returned = await this.run((db) => db.insert(this.model.source).values(values).returning(selection));
    if (returned.length !== values.length) throw new Error(`A trigger or a rule has kept rows out of ${ref.source}`);
    return returned.map((row) =>
      Object.fromEntries(parts.map(({ name, alias, decode }) => [name, decode(row[alias])])),
    );
  }

  private async insertCounted(ref: TableRef, values: Values[], [field, ...others]: readonly Field[]): Promise<Row[]> {
    const { statement } = ref;
    const column = this.columnNamed(ref.storage(field!).column.name) as Column & { autoIncrement?: boolean };
    if (others.length > 0 || !(column.autoIncrement || column.columnType === 'MySqlSerial')) {
      const problem = 'a new row has no value for it, and its column has no default in the schema';
      const fix = 'Let clients send it, or give the column autoincrement() or $defaultFn';
      throw new DeclarationError(`${statement.query.contract.name}.${field!.name}`, problem, fix);
    }
    await this.run((db) => db.insert(this.model.source).values(values));
    const [last] = await this.statements.select(statement, `SELECT ${writeDialectOf(statement.dialect).firstInsertId}`);
    const [first, step] = [BigInt(last!['id'] as string), BigInt(last!['step'] as number)];
    return values.map((_, at) => ({ [field!.name]: String(first + BigInt(at) * step) }));
  }

  private async updateRows(ref: TableRef, rows: readonly { row: Found; cells: Cells }[]): Promise<void> {
    for (const { cells, where } of this.statements.updates(ref, rows)) {
      const values = this.values(ref, cells);
      await this.run((db) => db.update(this.model.source).set(values).where(drizzleSql(ref.statement, where)));
    }
  }

  /** Drizzle refuses an UPDATE without columns, so this sets one `$onUpdate` column. Drizzle adds the others. */
  private touched({ statement }: TableRef, name: string | undefined): Cells {
    if (name === undefined) return new Map();
    const column = this.columnNamed(name);
    return new Map([[name, bindForColumn(statement, column, column.onUpdateFn!())]]);
  }

  private keyColumns(ref: TableRef, { contract }: SourceQuery): string[] {
    const key = this.model.primaryKey?.map((property) => keyField(property)) ?? contract.id;
    return key.map((field) => ref.storage(field).column.name);
  }

  private values({ statement, table }: TableRef, cells: Cells): Values {
    return Object.fromEntries([...cells].map(([name, text]) => [propertyOf(table, name), drizzleSql(statement, text)]));
  }

  private columnNamed(name: string): Column {
    return this.model.facts.columns.get(propertyOf(this.statements.table, name)) as Column;
  }

  private target(query: SourceQuery): TableRef {
    if (this.model.facts.isView) throw viewError(this.model);
    return this.statements.target(query);
  }

  private run<Result>(statement: (db: Builders) => PromiseLike<Result>): Promise<Result> {
    return this.statements.connection.run((session) =>
      (session as DrizzleSession).build(this.db, (db) => statement(db as unknown as Builders)),
    );
  }
}
