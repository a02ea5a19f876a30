import { TRUE } from '../../../query/conditions/condition';
import { RequestError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import { violation } from '../../write/violation';
import type { Attempt } from '../../write/write-steps';
import type { Connection } from '../connection';
import { Statement } from '../statement';
import type { TableMapping } from '../table-mapping';
import { TableRef } from '../table-ref';
import { fieldsIn, tableReferences } from '../table-references';
import { driverErrors, faultOf, translateError } from '../translate-error';
import type { ConstraintError } from './dialects/write-dialect';
import { writeDialectOf } from './dialects/write-dialect-of';
import { reachSelect } from './reach';

/** The client's error for a write that was rolled back. If the driver does not name the columns, they are looked up. */
export async function translateWriteError(
  error: unknown,
  connection: Connection<unknown>,
  table: TableMapping,
  write: Attempt,
): Promise<unknown> {
  if (error instanceof RequestError) return error;
  const { dialect } = connection;
  const { query, removes } = write;
  const failed = driverErrors(error)
    .map((link) => writeDialectOf(dialect).constraintError(link))
    .find(Boolean);
  if (!failed)
    return faultOf(error, dialect) === 'value' ? violation('value', [], error) : translateError(error, dialect, query);
  if (failed.kind === 'reference' && removes) return violation('referenced', [], error);

  const ref = new TableRef(new Statement(dialect, query), table);
  const fields = await fieldsOf(failed, connection, ref, write).catch(() => []);
  // A column that no client can fill is the app's mistake.
  const isUnlinked = write.assigned.some(({ field, value }) => value === null && field.hidden && !field.parent);
  if (failed.kind === 'required' && !isUnlinked && fields.every((field) => field.hidden || field.readOnly))
    return error;
  return violation(failed.kind, fields, error);
}

async function fieldsOf(
  failed: ConstraintError,
  connection: Connection<unknown>,
  ref: TableRef,
  write: Attempt,
): Promise<readonly Field[]> {
  const { statement, table } = ref;
  const { contract } = statement.query;
  const select = (text: string) => {
    const { sql, parameters } = statement.compile(text);
    return connection.read(sql, parameters);
  };
  // The error is about another table, which a trigger or a subscriber wrote to.
  if (failed.table !== undefined && !failed.table.startsWith(table.table as string)) return [];
  if (failed.columns) return fieldsIn(contract, table, failed.columns);

  const indexColumns =
    failed.index && writeDialectOf(statement.dialect).indexColumns?.(table, failed.index, statement.bind);
  if (indexColumns)
    return fieldsIn(
      contract,
      table,
      (await select(indexColumns)).map(({ name }) => String(name)),
    );
  if (failed.kind !== 'reference') return [];

  const written = write.assigned.filter(({ value }) => value != null);
  for (const reference of tableReferences(table, contract)) {
    const key = written.filter(({ field }) => reference.fields.includes(field));
    if (key.length === 0 || reference.unknownTo === 'source') continue;
    const reach = reachSelect(ref, reference, [key], TRUE);
    if (reach.read(await select(reach.text)) === 'missing') return reference.fields;
  }
  return [];
}
