import type { Client } from '../../../platform/prisma/client';
import type { Row } from '../../../query/rows/row';
import { setAt } from '../../../query/rows/set-at';
import { keyField } from '../../key-field';
import { storageOf } from '../../sql/storage';
import { columnAssignments, type ColumnAssignment } from '../../sql/write/column-assignments';
import { writeDialectOf } from '../../sql/write/dialects/write-dialect-of';
import { positionOf } from '../../sql/write/found-keys';
import type { RowStatements } from '../../sql/write/row-statements';
import { propertyOf } from '../../sql/write/table-schema';
import type { Assignment } from '../../write/assignments';
import type { Found } from '../../write/write-steps';
import type { ClientSchema } from '../client-schema';
import type { PrismaModel } from '../prisma-models';
import { keyValue, prismaValue, type ValueContext } from './prisma-value';

export interface NewValues {
  /** What the delegate is given. */
  readonly data: Row;
  /** By property, the values that it stores only roughly. */
  readonly near: ReadonlyMap<string, ColumnAssignment>;
}

export interface RowKey {
  readonly key: Row;
  readonly isNear: boolean;
}

const UTC = /^(Etc\/)?(UTC|UCT|GMT[+-]?0?|Universal|Zulu)$/i;

/** Turns the assignments and the keys of one step into a delegate's values. */
export class RowValues {
  private constructor(
    private readonly statements: RowStatements<Client>,
    private readonly model: PrismaModel,
    private readonly context: ValueContext,
  ) {}

  static async for(
    statements: RowStatements<Client>,
    model: PrismaModel,
    { settings }: ClientSchema,
    rows: readonly (readonly Assignment[])[],
  ): Promise<RowValues> {
    const { connection } = statements;
    const isZoned = (name: string) => model.columns[name]?.type?.startsWith('timestamptz');
    const hasInstants =
      model.primaryKey!.some(isZoned) ||
      rows.some((row) => row.some(({ field, value }) => value != null && isZoned(field.from[0]!)));
    const [session] = hasInstants ? await connection.read("SELECT current_setting('TimeZone') AS zone", []) : [];
    return new RowValues(statements, model, {
      dialect: writeDialectOf(connection.dialect),
      roundsFloats: settings.isVersion6,
      shiftsInstants: session !== undefined && !UTC.test(session['zone'] as string),
    });
  }

  /** @param json for an update, the present values of the columns that are written in part. */
  ofRow(assignments: readonly Assignment[], json?: Row): NewValues {
    const { table } = this.statements;
    const values = json ?? {};
    const columns = new Map<string, ColumnAssignment>();
    for (const { field, storage, value } of columnAssignments(table, assignments)) {
      const { column, path } = storage;
      if (!json && value === undefined && path.length === 0) continue;
      setAt(values, [column.name, ...path], value);
      const whole = path.length > 0 ? storageOf(table, this.statements.jsonField(column.name)) : storage;
      columns.set(propertyOf(table, column.name), { field, storage: whole, value: values[column.name] });
    }

    const data: Row = {};
    const near = new Map<string, ColumnAssignment>();
    for (const [name, assignment] of columns) {
      const { value, isNear } = prismaValue(assignment, this.model.fields.get(name)!, this.context);
      data[name] = value;
      if (isNear) near.set(name, assignment);
    }
    return { data, near };
  }

  ofKey(row: Found): RowKey {
    const { primaryKey, fields } = this.model;
    const parts = positionOf(row).map((text, at) => {
      const name = primaryKey![at]!;
      const storage = storageOf(this.statements.table, keyField(name));
      return { name, ...keyValue(text!, storage, fields.get(name)!, this.context) };
    });
    return {
      key: Object.fromEntries(parts.map(({ name, value }) => [name, value])),
      isNear: parts.some(({ isNear }) => isNear),
    };
  }
}
