import type { Field } from '../../../query/contract';
import { RequestError } from '../../../query/errors';
import type { ListQuery } from '../../../query/list-query';
import type { Assignment } from '../../write/assignments';
import { violation } from '../../write/violation';
import { restrictions } from '../compile-condition';
import type { Connection } from '../connection';
import { Place } from '../place';
import { Statement, whereClause } from '../statement';
import { storageOf } from '../storage';
import type { TableMapping } from '../table-mapping';
import { driverErrors, faultOf, translateError } from '../translate-error';
import { bindStored } from './bind-stored';
import type { Breach } from './dialects/write-dialect';
import { writeDialectOf } from './dialects/write-dialect-of';
import { fieldsIn, tableReferences } from './table-references';

interface Write {
  readonly query: ListQuery<unknown>;
  readonly assigned: readonly Assignment[];
  readonly removes: boolean;
}

/** The answer for a write that was rolled back. Where the driver does not name the columns, the database is asked. */
export async function translateWriteError(
  error: unknown,
  connection: Connection<unknown>,
  table: TableMapping,
  write: Write,
): Promise<unknown> {
  if (error instanceof RequestError) return error;
  const { dialect } = connection;
  const { query, removes } = write;
  const breach = driverErrors(error)
    .map((link) => writeDialectOf(dialect).breach(link))
    .find(Boolean);
  if (!breach)
    return faultOf(error, dialect) === 'value' ? violation('value', [], error) : translateError(error, dialect, query);
  if (breach.kind === 'reference' && removes) return violation('referenced', [], error);

  const place = new Place(new Statement(dialect, query), table);
  const fields = await fieldsOf(breach, connection, place, write).catch(() => []);
  // A column that no client can fill is the app's mistake.
  if (breach.kind === 'required' && fields.every((field) => field.hidden || field.readOnly)) return error;
  return violation(breach.kind, fields, error);
}

async function fieldsOf(
  breach: Breach,
  connection: Connection<unknown>,
  place: Place,
  write: Write,
): Promise<readonly Field[]> {
  const { statement, table } = place;
  const { contract } = statement.query.state;
  const select = (text: string) => {
    const { sql, parameters } = statement.compile(text);
    return connection.read(sql, parameters);
  };
  // A trigger or a subscriber wrote it.
  if (breach.table !== undefined && !breach.table.startsWith(table.table as string)) return [];
  if (breach.columns) return fieldsIn(contract, table, breach.columns);

  const indexColumns =
    breach.index && writeDialectOf(statement.dialect).indexColumns?.(table, breach.index, statement.bind);
  if (indexColumns)
    return fieldsIn(
      contract,
      table,
      (await select(indexColumns)).map(({ name }) => String(name)),
    );
  if (breach.kind !== 'reference') return [];

  const written = write.assigned.filter(({ value }) => value != null);
  for (const { relation, fields } of tableReferences(place)) {
    const { mapping, table: target } = place.relation(relation);
    const related = new Place(statement, target);
    const tests = written
      .filter(({ field }) => fields.includes(field))
      .map(({ field, value }) => {
        const storage = storageOf(table, field);
        return `${related.column(mapping.on[storage.column.name]!)} = ${bindStored(statement, table, field, storage, value)}`;
      });
    const where = tests.length > 0 && whereClause([...tests, ...restrictions(related, relation.target)]);
    if (where && (await select(`SELECT 1 FROM ${related.source}${where} LIMIT 1`)).length === 0) return fields;
  }
  // What is left are references that the DTO has no relation for.
  const columns = Object.entries(table.relations ?? {}).flatMap(([name, { on, many, owning }]) =>
    many || owning === false || [...contract.relations.values()].some(({ from }) => from === name)
      ? []
      : Object.keys(on),
  );
  const suspects = fieldsIn(contract, table, columns).filter((field) => written.some((each) => each.field === field));
  return suspects.length === 1 ? suspects : [];
}
