import type { Field } from '../../../query/fields/contract';
import type { WritableSource } from '../../../query/source/writable-source';
import { Queue, takingTurns } from '../../queue';
import type { Store } from '../../write/store';
import { writable } from '../../write/writable';
import type { Connection } from '../connection';
import { SqlSource } from '../sql-source';
import type { TableMapping } from '../table-mapping';
import { outageOr } from '../translate-error';
import { translateWriteError } from './translate-write-error';

export function writableTable<Handle>(
  connection: Connection<Handle>,
  table: TableMapping,
  storeOn: (bound: Connection<Handle>) => Store,
  generates?: (field: Field) => boolean,
): WritableSource<Handle> {
  return writable(new SqlSource(connection, table), {
    softDeletes: table.softDelete !== undefined,
    generates,
    transact: (write, work) =>
      connection
        .transaction((bound) => work(storeOn(bound)))
        .catch(async (error: unknown) => {
          throw await translateWriteError(error, connection, table, write);
        }),
    transaction: (work) =>
      connection
        .transaction((bound) => work(writableTable(serial(bound), table, storeOn, generates)))
        .catch((error: unknown) => {
          throw outageOr(error, connection.dialect);
        }),
  });
}

/** Each write in a transaction has a savepoint, and those cannot overlap. */
function serial<Handle>(bound: Connection<Handle>): Connection<Handle> {
  return { ...bound, transaction: takingTurns(new Queue(), bound.transaction) };
}
