import { DeclarationError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import type { Row } from '../../../query/rows/row';
import type { SourceQuery } from '../../../query/source/source-query';
import { keyField } from '../../key-field';
import type { Change, Found, WriteSteps } from '../../write/write-steps';
import { rootConditions } from '../compile-condition';
import type { Connection } from '../connection';
import { Projection } from '../projection';
import { hasKeyAmong, ownKey } from '../row-key';
import { rowReader } from '../row-reader';
import { Statement } from '../statement';
import { isSpecial } from '../storage';
import type { TableMapping } from '../table-mapping';
import type { TableRef } from '../table-ref';
import { columnAssignments } from './column-assignments';
import { writeDialectOf } from './dialects/write-dialect-of';
import { positionOf } from './found-keys';
import { propertyOf } from './table-schema';
import {
  columnsOf,
  inChunks,
  setClause,
  Unaliased,
  updateParts,
  valuesClause,
  type Cells,
  type UpdateParts,
} from './write-statements';

/** Runs the INSERT, UPDATE and DELETE statements of one table, for any number of rows whose values are already SQL. */
export class RowStatements<Handle> {
  constructor(
    readonly connection: Connection<Handle>,
    readonly table: TableMapping,
    private readonly store: Pick<WriteSteps, 'read'>,
    private readonly state: { readonly isBehind: boolean },
  ) {}

  /** Whether a read must lock, to see past the transaction's snapshot. */
  get mustReadLatest(): boolean {
    return this.state.isBehind && this.connection.dialect.readLatest !== undefined;
  }

  /** The table, in a new statement that values can be bound to. */
  target(query: SourceQuery): TableRef {
    const ref = new Unaliased(new Statement(this.connection.dialect, query), this.table);
    ref.statement.written = ref.source;
    return ref;
  }

  /**
   * Inserts rows, and returns each row's values for the `generated` fields.
   *
   * @param hasReturning whether this server has RETURNING, although its dialect may lack it.
   */
  async insert(
    ref: TableRef,
    rows: readonly Cells[],
    generated: readonly Field[],
    hasReturning = false,
  ): Promise<Row[]> {
    const { statement } = ref;
    const { contract } = statement.query;
    const { insertInto, firstInsertId } = writeDialectOf(statement.dialect);
    const counts = firstInsertId !== undefined && !hasReturning && generated.length > 0;
    if (counts && (generated.length > 1 || !isWhole(ref, generated[0]!))) {
      const problem = 'this database tells only an AUTO_INCREMENT id of a new row';
      throw new DeclarationError(
        `${contract.name}.${generated[0]!.name}`,
        problem,
        'Let clients send it, or set it in create',
      );
    }
    const defaultOf = await this.defaults(ref, rows);
    const projection = new Projection();
    const read = rowReader(ref, { contract, mode: 'view', fields: generated, includes: [] }, projection);

    const results: Row[] = [];
    const columns = columnsOf(rows).length;
    for (const chunk of inChunks(rows, columns === 0 ? Infinity : columns)) {
      const values = `${ref.source} ${valuesClause(ref, chunk, defaultOf)}`;
      if (generated.length > 0 && !counts) {
        const returned = await this.select(statement, `${insertInto} ${values} RETURNING ${projection.columns}`);
        if (returned.length !== chunk.length) throw new Error(`A trigger or a rule has kept rows out of ${ref.source}`);
        results.push(...returned.map((row) => read(row, new Map(), 1)));
        continue;
      }
      await this.execute(statement, `INSERT INTO ${values}`);
      const [last] = counts ? await this.select(statement, `SELECT ${firstInsertId}`) : [];
      const idAt = (at: number) => String(BigInt(last!['id'] as string) + BigInt(at) * BigInt(last!['step'] as number));
      results.push(...chunk.map((_, at) => (last ? { [generated[0]!.name]: idAt(at) } : {})));
    }
    return results;
  }

  async update(ref: TableRef, changes: readonly { readonly row: Found; readonly cells: Cells }[]): Promise<void> {
    for (const { cells, where } of this.updates(ref, changes))
      await this.execute(ref.statement, `UPDATE ${ref.source} SET ${setClause(ref, cells)} WHERE ${where}`);
  }

  async remove(ref: TableRef, rows: readonly Found[]): Promise<void> {
    for (const where of this.removals(ref, rows))
      await this.execute(ref.statement, `DELETE FROM ${ref.source} WHERE ${where}`);
  }

  /** Groups changes into as few UPDATEs as possible. */
  updates(ref: TableRef, changes: readonly { readonly row: Found; readonly cells: Cells }[]): UpdateParts[] {
    const key = ownKey(ref);
    const rows = changes
      .filter(({ cells }) => cells.size > 0)
      .map(({ row, cells }) => ({ position: positionOf(row), cells }));
    const columns = columnsOf(rows.map(({ cells }) => cells));
    // MySQL would convert a value of a special type if it shared a CASE with the column itself.
    const special = columns.filter((column) => isSpecial(ref.storage(keyField(propertyOf(this.table, column)))));
    const changesKey = key.filter(({ storage }) => columns.includes(storage.column.name)).length > 1;
    const groups = new Map<unknown, typeof rows>();
    for (const row of rows) {
      const group = changesKey ? row : special.map((column) => row.cells.has(column)).join();
      groups
        .set(group, groups.get(group) ?? [])
        .get(group)!
        .push(row);
    }
    return [...groups.values()]
      .flatMap((group) => inChunks(group, (columns.length + 1) * (key.length + 1)))
      .map((chunk) => updateParts(ref, key, chunk, this.conditions(ref)));
  }

  /** The WHERE conditions of as few DELETEs as possible that remove the rows. */
  removals(ref: TableRef, rows: readonly Found[]): string[] {
    const key = ownKey(ref);
    return inChunks(rows, key.length).map((chunk) =>
      [hasKeyAmong(ref, key, chunk.map(positionOf)), ...this.conditions(ref)].join(' AND '),
    );
  }

  /** For each change, the current values of the JSON columns that it writes only in part, by column name. */
  async currentJson(query: SourceQuery, changes: readonly Change[]): Promise<Row[]> {
    const partial = changes
      .flatMap(({ assignments }) => columnAssignments(this.table, assignments))
      .filter(({ storage }) => storage.path.length > 0);
    const columns = [...new Set(partial.map(({ storage }) => storage.column.name))];
    if (columns.length === 0) return changes.map(() => ({}));
    const fields = columns.map((column) => this.jsonField(column));
    const rows = await this.store.read(
      query.selecting(fields, changes.length),
      changes.map(({ row }) => row),
    );
    const byKey = new Map(rows.map(({ key, data }) => [key, data]));
    return changes.map(({ row }) =>
      Object.fromEntries(columns.map((column, at) => [column, byKey.get(row.key)?.[fields[at]!.name]])),
    );
  }

  /** A field for the whole of a JSON column. */
  jsonField(column: string): Field {
    return keyField(propertyOf(this.table, column), 'json');
  }

  select(statement: Statement, text: string): Promise<readonly Row[]> {
    const { sql, parameters } = statement.compile(text);
    return this.connection.read(sql, parameters);
  }

  // Runs a statement that returns no rows. Drivers return a count or nothing.
  async execute(statement: Statement, text: string): Promise<void> {
    const { sql, parameters } = statement.compile(text);
    await this.connection.run((session) => session.query(sql, parameters));
  }

  /**
   * Without a primary key, the query's conditions are repeated, since an id may be unique only within a scope or a
   * parent.
   */
  private conditions(ref: TableRef): string[] {
    return this.table.primaryKey ? [] : rootConditions(ref, false);
  }

  /** SQLite allows no DEFAULT in VALUES, so if some rows omit a column, its default is looked up. */
  private async defaults({ statement }: TableRef, rows: readonly Cells[]): Promise<(column: string) => string> {
    const { columnDefaults } = writeDialectOf(statement.dialect);
    const { length } = columnsOf(rows);
    if (!columnDefaults || rows.every(({ size }) => size === length)) return () => 'DEFAULT';
    const found = await this.select(statement, columnDefaults(this.table, statement.bind));
    return (column) =>
      `(${(found.find(({ name }) => name === column)?.['value'] as string | null | undefined) ?? 'NULL'})`;
  }
}

function isWhole(ref: TableRef, field: Field): boolean {
  return ['integer', 'bigint'].some((type) => type === field.type || type === ref.storage(field).columnType);
}
