import { isDate } from 'node:util/types';
import type { Row } from '../../../query/rows/row';
import type { SourceQuery } from '../../../query/source/source-query';
import { keyField } from '../../key-field';
import { bindStored } from '../../sql/write/bind-stored';
import type { RowStatements } from '../../sql/write/row-statements';
import type { NewValues } from './row-values';

/**
 * Stores the values that a delegate has only come near to: microseconds, an instant under a session that is not in UTC,
 * the last digit of a float, and NULL for a list.
 *
 * @param key the row's key, as the delegate has it.
 */
export async function correctValues(
  statements: RowStatements<unknown>,
  query: SourceQuery,
  { near, data }: NewValues,
  key: Row,
): Promise<void> {
  if (near.size === 0) return;
  const { table } = statements;
  const ref = statements.target(query);
  const { statement } = ref;
  const cells = [...near.values()].map(
    ({ field, storage, value }) =>
      `${statement.dialect.quote(storage.column.name)} = ${bindStored(statement, table, field, storage, value)}`,
  );
  const tests = table.primaryKey!.map((name) => {
    const field = keyField(name);
    const storage = ref.storage(field);
    // The adapter must write a Date as it did for the delegate.
    const value = near.has(name) ? data[name] : key[name];
    const bound = isDate(value) ? statement.bind(value) : bindStored(statement, table, field, storage, value);
    return `${ref.column(storage.column.name)} = ${bound}`;
  });
  await statements.execute(statement, `UPDATE ${ref.source} SET ${cells.join(', ')} WHERE ${tests.join(' AND ')}`);
}
