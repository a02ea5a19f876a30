import { isDate } from 'node:util/types';
import type { Client, Internals } from '../../../platform/prisma/client';
import { DeclarationError } from '../../../query/errors/errors';
import { outputValue } from '../../../query/rows/project';
import type { Row } from '../../../query/rows/row';
import { notFound } from '../../../query/source/read-one';
import type { SourceQuery } from '../../../query/source/source-query';
import { keyField } from '../../key-field';
import { modelOfTable } from '../../orm/orm-table';
import { storageOf } from '../../sql/storage';
import { fieldsIn } from '../../sql/table-references';
import { writeDialectOf } from '../../sql/write/dialects/write-dialect-of';
import type { RowStatements } from '../../sql/write/row-statements';
import type { RowSteps } from '../../sql/write/sql-store';
import { fieldForColumn, propertyOf } from '../../sql/write/table-schema';
import { inChunks } from '../../sql/write/write-statements';
import type { Assignment } from '../../write/assignments';
import { violation } from '../../write/violation';
import type { Change, Found, Key } from '../../write/write-steps';
import type { ClientSchema } from '../client-schema';
import type { PrismaModel } from '../prisma-models';
import { checkRelated } from './check-related';
import { correctValues } from './correct-values';
import { ModelWriter } from './model-writer';
import { unwritableError } from './model-mismatches';
import { RowValues, type NewValues, type RowKey } from './row-values';
import { SqlSteps } from './sql-steps';

type Rows = readonly (readonly Assignment[])[];

/** Writes through a model's delegate, so that `cuid()`, `@updatedAt` and the app's extensions run. */
export class PrismaSteps implements RowSteps {
  readonly isObserved: boolean;
  private readonly model: PrismaModel;
  private readonly writer: ModelWriter;

  constructor(
    private readonly statements: RowStatements<Client>,
    owner: Internals,
    private readonly schema: ClientSchema,
  ) {
    this.model = modelOfTable(statements.table) as PrismaModel;
    this.writer = new ModelWriter(statements.connection, owner, this.model);
    this.isObserved = this.writer.isObserved;
  }

  async insert(query: SourceQuery, rows: Rows): Promise<Key[]> {
    const { model, statements } = this;
    const values = await this.values('create', rows);
    const prepared = rows.map((assignments) => values.ofRow(assignments));
    const keys: Row[] = [];
    for (const places of this.insertGroups(prepared)) {
      const data = places.map((at) => prepared[at]!.data);
      const made = await this.create(query, data).catch((error: unknown) => this.explainCreate(error, query, data));
      places.forEach((at, index) => (keys[at] = made[index]!));
    }
    for (const [at, row] of prepared.entries()) await correctValues(statements, query, row, keys[at]!);
    if (!this.schema.hasForeignKeys) await checkRelated(statements, query, rows);

    return prepared.map(({ near }, at) =>
      model.primaryKey!.map((name) => {
        const field = fieldForColumn(query.contract, statements.table, model.columns[name]!.name);
        const exact = near.get(name);
        const storage = storageOf(statements.table, field);
        const shape = storage.column.transformer ? field : storage;
        return { field, value: exact ? exact.value : outputValue(field, keys[at]![name], 'view', shape) };
      }),
    );
  }

  async insertMissing(_query: SourceQuery, rows: Rows): Promise<void> {
    const { writer } = this;
    const values = await this.values('create', rows);
    const data = rows.map((assignments) => values.ofRow(assignments).data);
    // SQLite has no skipDuplicates, and no other writer to race with.
    if (this.isObserved) for (const row of await writer.missing(data)) await writer.create(row);
    else if (this.schema.dialect === 'sqlite') await writer.createMany(await writer.missing(data));
    else await writer.createMany(data, { skipDuplicates: true });
  }

  async update(query: SourceQuery, changes: readonly Change[]): Promise<void> {
    const { statements } = this;
    const rows = changes.map(({ assignments }) => assignments);
    const values = await this.values('change', rows);
    const json = await statements.currentJson(query, changes);
    const prepared = rows.map((assignments, at) => values.ofRow(assignments, json[at]));
    const keys = changes.map(({ row }) => values.ofKey(row));
    const now = new Date();

    // Rows that get the same values share a call.
    const groups = new Map<string, number[]>();
    for (const [at, { data }] of prepared.entries()) {
      // Prisma leaves @updatedAt alone when it is given nothing.
      if (rows[at]!.length === 0) for (const name of this.updateTimes) data[name] = now;
      if (Object.keys(data).length === 0) continue;
      const text = textOf(data);
      if (!groups.has(text)) groups.set(text, []);
      groups.get(text)!.push(at);
    }

    const mayUseSql = this.mayUseSql(prepared);
    // The delegate would need a statement for each group.
    if ((groups.size > 1 && mayUseSql) || !this.canName(keys, mayUseSql)) {
      const times = this.updateTimes.map((name) => ({ field: keyField(name, 'datetime'), value: now }));
      const timed = (at: number) => ({ row: changes[at]!.row, assignments: [...times, ...rows[at]!] });
      await new SqlSteps(statements).update(query, [...groups.values()].flat().map(timed));
    } else {
      for (const places of groups.values()) {
        const [same, named] = [prepared[places[0]!]!, places.map((at) => keys[at]!.key)];
        await this.writer.update(named, same.data).catch((error: unknown) => explainChange(error, query));
        for (const key of named) await correctValues(statements, query, same, { ...key, ...same.data });
      }
    }
    if (!this.schema.hasForeignKeys) await checkRelated(statements, query, rows);
  }

  async remove(query: SourceQuery, rows: readonly Found[]): Promise<void> {
    const values = await this.values('change', []);
    const keys = rows.map((row) => values.ofKey(row));
    if (!this.canName(keys, this.mayUseSql([]))) return new SqlSteps(this.statements).remove(query, rows);
    await this.writer.delete(keys.map(({ key }) => key)).catch((error: unknown) => explainChange(error, query));
  }

  markDeleted(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    const { table } = this.statements;
    const field = keyField(propertyOf(table, table.softDelete!), 'datetime');
    const assignments = [{ field, value: deleted ? new Date() : null }];
    return this.update(
      query,
      rows.map((row) => ({ row, assignments })),
    );
  }

  /** Whether the delegate adds nothing to an update or a delete but `@updatedAt`. */
  private mayUseSql(rows: readonly NewValues[]): boolean {
    const encoded = [...this.model.fields.values()].filter(
      ({ list, members, type }) => list && (members || type === 'Bytes'),
    );
    const hasEncodedList = encoded.some(({ name }) => rows.some(({ data }) => name in data));
    return !this.isObserved && this.schema.hasForeignKeys && !hasEncodedList;
  }

  private get updateTimes(): string[] {
    return [...this.model.fields.values()].filter(({ isUpdatedAt }) => isUpdatedAt).map(({ name }) => name);
  }

  private values(use: 'create' | 'change', rows: Rows): Promise<RowValues> {
    const unwritable = unwritableError(this.model, use);
    if (unwritable) throw unwritable;
    return RowValues.for(this.statements, this.model, this.schema, rows);
  }

  /** The places of the rows that go into each call. */
  private insertGroups(rows: readonly NewValues[]): number[][] {
    const groups: number[][] = [];
    const hasKey = ({ data }: NewValues) => this.model.primaryKey!.every((name) => name in data);
    // On SQLite, Prisma would sort the rows by the fields that they have, and give their keys in that order.
    const shapeOf = (row: NewValues) => (this.schema.dialect === 'sqlite' ? Object.keys(row.data).sort().join() : '');
    // Rows with a key of their own come first, so that a counter does not give out the same values.
    for (const isKnown of [true, false]) {
      let shape: string | undefined;
      for (const [at, row] of rows.entries()) {
        if (hasKey(row) !== isKnown) continue;
        if (shape !== shapeOf(row)) groups.push([]);
        shape = shapeOf(row);
        groups.at(-1)!.push(at);
      }
    }
    return groups.flatMap((places) => inChunks(places, this.model.fields.size));
  }

  /** Gives the keys of rows that all have one, or all lack it. */
  private async create(query: SourceQuery, rows: readonly Row[]): Promise<Row[]> {
    const { statements, model, writer } = this;
    const { firstInsertId } = writeDialectOf(statements.connection.dialect);
    const lacking = model.primaryKey!.filter((name) => rows.some((row) => !(name in row)));
    const isCounted = lacking.every((name) => model.fields.get(name)!.generator === 'autoincrement');
    // Prisma keeps the plan of a `create`. Without RETURNING, only that tells an id that it has made up.
    if (this.isObserved || (firstInsertId ? !isCounted : rows.length === 1)) {
      const keys: Row[] = [];
      for (const row of rows) keys.push(await writer.create(row));
      return keys;
    }
    if (!firstInsertId) return writer.createManyAndReturn(rows);

    await writer.createMany(rows);
    if (lacking.length === 0) return [...rows];
    const [last] = await statements.select(statements.target(query).statement, `SELECT ${firstInsertId}`);
    const idAt = (at: number) => BigInt(last!['id'] as string) + BigInt(at) * BigInt(last!['step'] as number);
    return rows.map((row, at) => ({ ...row, [lacking[0]!]: idAt(at) }));
  }

  /** Prisma refuses a row that lacks a value before the database can. If no client can send it, that is the app's mistake. */
  private explainCreate(error: unknown, { contract }: SourceQuery, rows: readonly Row[]): never {
    const { fields, columns } = this.model;
    const lacking = [...fields.values()].filter(
      ({ name, isRequired }) => isRequired && rows.some((row) => !(name in row)),
    );
    const names = lacking.map(({ name }) => columns[name]!.name);
    const sendable = fieldsIn(contract, this.statements.table, names).filter(
      (field) => !field.hidden && !field.readOnly,
    );
    const isLacking = (error as Error).name === 'PrismaClientValidationError' && sendable.length > 0;
    throw isLacking ? violation('required', sendable, error) : error;
  }

  /** Whether the delegate finds some rows by their keys. It cuts microseconds, and on SQLite knows only one form of date. */
  private canName(keys: readonly RowKey[], mayUseSql: boolean): boolean {
    const isSqlite = this.schema.dialect === 'sqlite';
    if (!keys.some(({ key, isNear }) => isNear || (mayUseSql && isSqlite && Object.values(key).some(isDate))))
      return true;
    if (mayUseSql) return false;
    const problem = 'Prisma cannot name a row by this key, and SQL would bypass what Prisma adds to this write';
    throw new DeclarationError(this.model.name, problem, 'Give the model an id that has no DateTime or Float');
  }
}

function explainChange(error: unknown, { contract }: SourceQuery): never {
  const { code } = error as { code?: unknown };
  // The row is locked, so only an extension's condition can have hidden it.
  if (code === 'P2025') throw notFound(contract);
  // Without foreign keys, Prisma itself refuses.
  throw code === 'P2014' ? violation('referenced', [], error) : error;
}

/** Equal only for equal values. */
function textOf(data: Row): string {
  return JSON.stringify(data, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
}
