import { randomUUID } from 'node:crypto';
import type { Field } from '../../../query/fields/contract';
import type { Row } from '../../../query/rows/row';
import { setAt } from '../../../query/rows/set-at';
import type { SourceQuery } from '../../../query/source/source-query';
import { instantAt } from '../../../query/values/period';
import type { Assignment } from '../../write/assignments';
import type { Change, Found, Key } from '../../write/write-steps';
import type { Storage } from '../storage';
import type { TableRef } from '../table-ref';
import { bindStored } from './bind-stored';
import { columnAssignments, type ColumnAssignment } from './column-assignments';
import { writeDialectOf } from './dialects/write-dialect-of';
import { insertKeyed } from './insert-keyed';
import type { RowStatements } from './row-statements';
import type { RowSteps } from './sql-store';
import type { Cells } from './write-statements';

/** Writes a table that has no ORM. */
export class TableSteps<Handle> implements RowSteps {
  readonly isObserved: boolean = false;

  constructor(protected readonly statements: RowStatements<Handle>) {}

  insert(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]> {
    const { statements } = this;
    const ref = statements.target(query);
    const { id } = query.contract;
    const prepared = rows.map((assignments) => {
      const known = id.flatMap((field) => {
        const value =
          assignments.find((each) => each.field === field)?.value ?? (field.type === 'uuid' ? randomUUID() : undefined);
        return value === undefined ? [] : { field, value };
      });
      const assigned = columnAssignments(ref.table, [
        ...assignments.filter(({ field }) => !id.includes(field)),
        ...known,
      ]);
      return {
        known,
        cells: this.cells(
          ref,
          assigned.filter(({ value, storage }) => value !== undefined || storage.path.length > 0),
          {},
        ),
      };
    });
    return insertKeyed(statements, ref, id, prepared);
  }

  async update(query: SourceQuery, changes: readonly Change[]): Promise<void> {
    const { statements } = this;
    const ref = statements.target(query);
    const json = await statements.currentJson(query, changes);
    const cellsOf = ({ assignments }: Change, at: number) =>
      this.cells(ref, columnAssignments(ref.table, assignments), json[at]!);
    await statements.update(
      ref,
      changes.map((change, at) => ({ row: change.row, cells: cellsOf(change, at) })),
    );
  }

  remove(query: SourceQuery, rows: readonly Found[]): Promise<void> {
    return this.statements.remove(this.statements.target(query), rows);
  }

  markDeleted(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    const ref = this.statements.target(query);
    const { dialect, bind } = ref.statement;
    const cells = new Map([
      [ref.table.softDelete!, deleted ? bind(writeDialectOf(dialect).datetime(instantAt(Date.now()))) : 'NULL'],
    ]);
    return this.statements.update(
      ref,
      rows.map((row) => ({ row, cells })),
    );
  }

  /** The SQL for a column's new value. */
  protected bind(ref: TableRef, field: Field, storage: Storage, value: unknown): string {
    return bindStored(ref.statement, ref.table, field, storage, value);
  }

  /** @param json the current values of the JSON columns that are written only in part. */
  protected cells(ref: TableRef, assigned: readonly ColumnAssignment[], json: Row): Cells {
    const columns = new Map<string, ColumnAssignment>();
    for (const { field, storage, value } of assigned) {
      const { name } = storage.column;
      setAt(json, [name, ...storage.path], value);
      const whole =
        storage.path.length > 0 ? { ...ref.storage(this.statements.jsonField(name)), type: 'json' as const } : storage;
      columns.set(name, { field, storage: whole, value: json[name] });
    }
    return new Map(
      [...columns].map(([name, { field, storage, value }]) => [name, this.bind(ref, field, storage, value ?? null)]),
    );
  }
}
