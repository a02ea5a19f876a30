import { DeclarationError, RequestError } from '../../../query/errors/errors';
import { outcomeUnknown } from '../../../query/errors/unavailable';
import type { Field, WriteKind } from '../../../query/fields/contract';
import { hasColumn } from '../../../query/fields/derived-fields';
import type { Position } from '../../../query/paging/paginator';
import type { Row } from '../../../query/rows/row';
import type { Reference } from '../../../query/source/schema';
import type { SourceQuery } from '../../../query/source/source-query';
import type { Assignment } from '../../write/assignments';
import type { SimpleWrite } from '../../write/write-steps';
import type { RowReader } from '../assemble-row';
import { rootConditions } from '../compile-condition';
import { positionIn, selectKeys } from '../keys';
import { Memo } from '../memo';
import { Projection } from '../projection';
import { hasKeyAmong, ownKey } from '../row-key';
import { rowReader } from '../row-reader';
import type { SqlSource } from '../sql-source';
import { Statement, whereClause } from '../statement';
import { isMapped } from '../storage';
import { TableRef } from '../table-ref';
import { columnFields, fieldsIn } from '../table-references';
import { driverErrors, faultOf, hasChangedNothing, outageOr } from '../translate-error';
import { writeDialectOf } from './dialects/write-dialect-of';
import { forgetFacts, tableFacts, type TableFacts } from './table-facts';
import { columnsOf, inChunks, setClause, Unaliased, valuesClause, type Cells } from './write-statements';

/** The SQL of a row's new values, or `undefined` if the ORM must run the write itself. It is empty for a delete. */
export type CellsOf = (ref: TableRef, kind: WriteKind, assignments: readonly Assignment[]) => Cells | undefined;

/** The list after RETURNING, and how to read its row. */
interface Returning {
  readonly columns: string;
  readonly read: RowReader;
  readonly keyAliases: readonly string[];
  /** A column that is true if a trigger has been added to the table since its facts were cached. */
  readonly triggerAlias: string | undefined;
}

const returnings = new Memo<Returning>(1000);

/**
 * Does a write in one statement, if that gives the same result as the steps in a transaction would. Returns `undefined`
 * if no row was changed. The steps then run, find the cause and build the error.
 */
export async function writeAtOnce(
  write: SimpleWrite,
  source: SqlSource<unknown>,
  cellsOf: CellsOf,
): Promise<Row[] | undefined> {
  const { connection, table } = source;
  const { kind, query } = write;
  const { dialect } = connection;
  // Inside a transaction, a statement that may fail needs a savepoint, so the steps are used.
  if (!connection.isPooled || (kind === 'update' && !writeDialectOf(dialect).returnsUpdated)) return undefined;
  const ref = new Unaliased(new Statement(dialect, query), table);
  const planned = planStatement(ref, write, cellsOf);
  if (!planned) return undefined;
  const facts = await tableFacts(connection, table, query);
  if (!facts.isPlain || !write.references.every((reference) => isEnforced(ref, reference, facts))) return undefined;

  const { sql, parameters } = ref.statement.compile(planned.text);
  let rows: readonly Row[];
  try {
    rows = await connection.read(sql, parameters, { forWrite: true, prepare: query.prepare });
  } catch (error) {
    const fault = faultOf(error, dialect);
    if (fault === 'unavailable' && !hasChangedNothing(error)) throw outcomeUnknown(error);
    const hasLost = driverErrors(error).some((link) => dialect.hasLost?.(link));
    if (error instanceof RequestError || ((fault === 'unavailable' || fault === 'refused') && !hasLost))
      throw outageOr(error, dialect);
    return undefined;
  }
  if (rows.length === 0 && kind !== 'create') return undefined;
  if (rows.length !== write.rows.length) throw new Error(`A trigger or a rule has kept rows out of ${ref.source}`);

  const { read, keyAliases, triggerAlias } = planned.returning;
  const returned = rows.map((row) => read(row, new Map(), 1));
  if (!triggerAlias || !Number(rows[0]![triggerAlias])) return returned;
  forgetFacts(table);
  for (const [at, row] of rows.entries())
    returned[at] = (await readAgain(source, query, positionIn(row, keyAliases))) ?? returned[at]!;
  return returned;
}

function planStatement(
  ref: TableRef,
  write: SimpleWrite,
  cellsOf: CellsOf,
): { text: string; returning: Returning } | undefined {
  try {
    if (!fitsTable(ref, write)) return undefined;
    const rows: Cells[] = [];
    for (const assignments of write.rows) {
      const cells = cellsOf(ref, write.kind, assignments);
      if (!cells) return undefined;
      rows.push(cells);
    }
    // Rows that omit different columns need their defaults, and perhaps their ids, which takes several statements.
    const { length } = columnsOf(rows);
    if (rows.some(({ size }) => size !== length) || inChunks(rows, length || Infinity).length > 1) return undefined;
    const returning = returningOf(ref, write.kind);
    const where = () => whereClause(rootConditions(ref, false));
    // TypeORM's sqlite3 driver drops the rows of a statement whose first word is followed by a space.
    const texts = {
      create: () => `INSERT\nINTO ${ref.source} ${valuesClause(ref, rows, () => 'DEFAULT')}`,
      update: () => `UPDATE\n${ref.source} SET ${setClause(ref, rows[0]!)}${where()}`,
      delete: () => `DELETE\nFROM ${ref.source}${where()}`,
    };
    return { text: `${texts[write.kind]()} RETURNING ${returning.columns}`, returning };
  } catch (error) {
    if (error instanceof RequestError || error instanceof DeclarationError) return undefined;
    throw error;
  }
}

/**
 * Whether one statement is safe: an update or a delete must match at most one row, and a written row must still match
 * the query.
 */
function fitsTable(ref: TableRef, { kind, query, rows }: SimpleWrite): boolean {
  const { table } = ref;
  const { id } = query.contract;
  const assigned = [...new Set(rows.flatMap((row) => row.map(({ field }) => field)))];
  if (table.where || !table.primaryKey) return false;
  // A transformer's error would come only after the commit.
  const read = query.selection.fields.filter(hasColumn).flatMap((field) => columnFields(table, field));
  if (read.some((field) => ref.storage(field).column.transformer ?? ref.storage(field).column.expression)) return false;
  if (table.softDelete && fieldsIn(query.contract, table, [table.softDelete]).some((field) => assigned.includes(field)))
    return false;
  if (kind === 'create') return true;
  if (!table.primaryKey.every((property) => id.some(({ from }) => from.join('.') === property))) return false;
  return [...id, ...assigned].every((field) => isMapped(table, field) && isReadExactly(ref, field));
}

/** Whether the value in a response is exactly what the column holds, so that storing it again changes nothing. */
function isReadExactly(ref: TableRef, field: Field): boolean {
  const { columnType, column, path } = ref.storage(field);
  if (path.length > 0 || column.transformer || column.array || (field.scale ?? column.scale) !== column.scale)
    return false;
  // SQLite stores any value in any column.
  const isLoose = writeDialectOf(ref.statement.dialect).decimalDigits !== undefined;
  if (isLoose && (field.type === 'decimal' || field.type === 'date')) return false;
  return (
    columnType === field.type ||
    (field.type === 'enum' && columnType === 'string' && typeof field.members?.[0] === 'string')
  );
}

function isEnforced(ref: TableRef, { relation, certain }: Reference, { foreignKeys }: TableFacts): boolean {
  const { mapping, table } = ref.relation(relation);
  const [column, other] = Object.keys(mapping.on);
  return (
    certain && other === undefined && foreignKeys.some((key) => key.column === column && key.table === table.table)
  );
}

function returningOf(ref: TableRef, kind: WriteKind): Returning {
  const { statement, table } = ref;
  const { selection } = statement.query;
  const path = [kind === 'delete', selection.contract, selection.mode, ...selection.fields];
  const known = returnings.get(table, path);
  if (known) return known;
  const projection = new Projection();
  const read = rowReader(ref, selection, projection);
  const hasTriggers = kind === 'delete' ? undefined : writeDialectOf(statement.dialect).hasTriggers?.(table);
  const keyAliases = selectKeys(statement, projection, hasTriggers ? ownKey(ref) : []);
  const triggerAlias = hasTriggers && projection.add(hasTriggers);
  return returnings.set(table, path, { columns: projection.columns, read, keyAliases, triggerAlias });
}

/** RETURNING does not show what a trigger has done after the statement. */
async function readAgain(
  { connection, table }: SqlSource<unknown>,
  query: SourceQuery,
  key: Position,
): Promise<Row | undefined> {
  const ref = new TableRef(new Statement(connection.dialect, query), table);
  const projection = new Projection();
  const read = rowReader(ref, query.selection, projection);
  const text = `SELECT ${projection.columns} FROM ${ref.source} WHERE ${hasKeyAmong(ref, ownKey(ref), [key])}`;
  const { sql, parameters } = ref.statement.compile(text);
  const [row] = await connection.read(sql, parameters, { forWrite: true }).catch((error: unknown) => {
    throw outcomeUnknown(error);
  });
  return row && read(row, new Map(), 1);
}
