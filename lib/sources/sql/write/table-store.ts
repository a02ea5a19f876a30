import { randomUUID } from 'node:crypto';
import { DeclarationError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import type { ListQuery } from '../../../query/list-query';
import type { Row } from '../../../query/rows/row';
import { setAt } from '../../../query/rows/set-at';
import { instantAt } from '../../../query/values/period';
import type { Assignment } from '../../write/assignments';
import type { LockedRow } from '../../write/store';
import type { Execute } from '../execute-database';
import { Projection } from '../projection';
import { rowReader } from '../row-reader';
import { Statement } from '../statement';
import type { Storage } from '../storage';
import { TableRef } from '../table-ref';
import { bindStored } from './bind-stored';
import { columnAssignments, type ColumnAssignment } from './column-assignments';
import { writeDialectOf } from './dialects/write-dialect-of';
import { matching, SqlStore } from './sql-store';

/** The table of an INSERT, UPDATE or DELETE. Databases disagree on how that takes an alias, so it goes by its name. */
class Unaliased extends TableRef {
  override get source(): string {
    return this.statement.table(this.table);
  }

  override column(name: string): string {
    const { dialect } = this.statement;
    return `${dialect.quote(this.table.table as string)}.${dialect.quote(name)}`;
  }
}

/** Writes with statements of our own. */
export class TableStore extends SqlStore<Execute> {
  async insert(query: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row> {
    const ref = this.ref(query);
    const { statement } = ref;
    const { defaultValues, lastInsertId } = writeDialectOf(statement.dialect);
    const { contract } = query.state;
    const { id, name } = contract;
    const given = (field: Field) => assignments.find((each) => each.field === field)?.value ?? undefined;
    const known = new Map(
      id.map((field) => [field, given(field) ?? (field.type === 'uuid' ? randomUUID() : undefined)]),
    );
    const ids = [...known].flatMap(([field, value]) => (value === undefined ? [] : { field, value }));
    const generated = id.filter((field) => known.get(field) === undefined);

    const assigned = columnAssignments(this.table, [...assignments.filter(({ field }) => !known.has(field)), ...ids]);
    const values = this.values(
      statement,
      assigned.filter(({ value, storage }) => value !== undefined || storage.path.length > 0),
      {},
    );
    const columns =
      values.length === 0
        ? defaultValues
        : `(${values.map(([column]) => column).join(', ')}) VALUES (${values.map(([, value]) => value).join(', ')})`;
    const insert = `INSERT INTO ${ref.source} ${columns}`;
    const key: Row = Object.fromEntries(ids.map(({ field, value }) => [field.name, value]));

    if (generated.length > 0 && !lastInsertId) {
      const projection = new Projection();
      const read = rowReader(ref, { contract, mode: 'view', fields: generated, includes: [] }, projection);
      const [row] = await this.select(statement, `${insert} RETURNING ${projection.columns}`);
      return { ...key, ...read(row!, new Map(), 1) };
    }
    if (generated.length > 1 || generated.some(({ type }) => type !== 'integer' && type !== 'bigint')) {
      const problem = 'this database tells only an AUTO_INCREMENT id of a new row';
      throw new DeclarationError(`${name}.${generated[0]!.name}`, problem, 'Let clients send it, or set it in create');
    }
    await this.execute(statement, insert);
    if (generated[0]) key[generated[0].name] = (await this.select(statement, `SELECT ${lastInsertId} AS id`))[0]!['id'];
    return key;
  }

  async lock(query: ListQuery<unknown>): Promise<LockedRow | undefined> {
    const ref = this.ref(query);
    if (!(await this.lockRow(ref, '1 AS found'))) return undefined;
    const { statement, source } = ref;
    const { dialect, bind } = statement;
    statement.written = source;
    const where = matching(ref);
    const update = (values: [string, string][]) =>
      this.execute(statement, `UPDATE ${source} SET ${values.map((pair) => pair.join(' = ')).join(', ')}${where}`);
    const now = () => bind(writeDialectOf(dialect).datetime(instantAt(Date.now())));

    return {
      update: async (assignments) => {
        const assigned = columnAssignments(this.table, assignments);
        await update(this.values(statement, assigned, await this.currentJson(ref, assigned)));
      },
      remove: () => this.execute(statement, `DELETE FROM ${source}${where}`),
      markDeleted: (deleted) => update([[dialect.quote(this.table.softDelete!), deleted ? now() : 'NULL']]),
    };
  }

  protected override ref(query: ListQuery<unknown>): TableRef {
    if (typeof this.table.table !== 'string')
      throw new DeclarationError('fromSql', 'its table is a query, which cannot be written to', 'Name a table');
    return new Unaliased(new Statement(this.connection.dialect, query), this.table);
  }

  /** Each quoted column and its value. @param json the present values of the columns that are written in part. */
  private values(statement: Statement, assigned: readonly ColumnAssignment[], json: Row): [string, string][] {
    const columns = new Map<string, ColumnAssignment>();
    for (const { field, storage, value } of assigned) {
      const { name } = storage.column;
      setAt(json, [name, ...storage.path], value);
      columns.set(name, {
        field,
        storage: storage.path.length > 0 ? wholeColumn(storage) : storage,
        value: json[name],
      });
    }
    return [...columns].map(([name, { field, storage, value }]) => [
      statement.dialect.quote(name),
      bindStored(statement, this.table, field, storage, value ?? null),
    ]);
  }

  private async currentJson(ref: TableRef, assigned: readonly ColumnAssignment[]): Promise<Row> {
    const { statement } = ref;
    const projection = new Projection();
    const aliases = assigned.flatMap(({ storage }) => {
      const { name } = storage.column;
      if (storage.path.length === 0) return [];
      return [[name, projection.add(statement.dialect.read(ref.column(name), wholeColumn(storage)))] as const];
    });
    if (aliases.length === 0) return {};
    const [row] = await this.select(
      statement,
      `SELECT ${projection.columns} FROM ${ref.source}${matching(ref)}${this.latest}`,
    );
    const parse = (value: unknown): unknown => (typeof value === 'string' ? JSON.parse(value) : value);
    return Object.fromEntries(aliases.map(([name, alias]) => [name, parse(row?.[alias])]));
  }

  // Drivers give no rows here, but a count, or nothing.
  private async execute(statement: Statement, text: string): Promise<void> {
    const { sql, parameters } = statement.compile(text);
    await this.connection.run((session) => session.query(sql, parameters));
  }
}

function wholeColumn(storage: Storage): Storage {
  return { ...storage, type: 'json', array: false, path: [] };
}
