import type { WritableSource } from '../../../query/source/writable-source';
import { Queue, takingTurns } from '../../queue';
import type { Store } from '../../write/store';
import { writable, type Writing } from '../../write/writable';
import type { Connection } from '../connection';
import { SqlSource } from '../sql-source';
import type { TableMapping } from '../table-mapping';
import { outageOr } from '../translate-error';
import { translateWriteError } from './translate-write-error';

export function writableTable<Handle>(
  connection: Connection<Handle>,
  table: TableMapping,
  storeOn: (bound: Connection<Handle>) => Store,
  schema: Pick<Writing<Handle>, 'generates' | 'findMismatches'> = {},
): WritableSource<Handle> {
  return writable(new SqlSource(connection, table), {
    softDeletes: table.softDelete !== undefined,
    ...schema,
    transact: (write, work) =>
      connection
        .transaction((bound) => work(storeOn(bound)))
        .catch(async (error: unknown) => {
          throw await translateWriteError(error, connection, table, write);
        }),
    transaction: (work) =>
      connection
        .transaction((bound) => work(writableTable(serial(bound), table, storeOn, schema)))
        .catch((error: unknown) => {
          throw outageOr(error, connection.dialect);
        }),
  });
}

/** Each write in a transaction has a savepoint, and those cannot overlap. */
function serial<Handle>(bound: Connection<Handle>): Connection<Handle> {
  return { ...bound, transaction: takingTurns(new Queue(), bound.transaction) };
}
