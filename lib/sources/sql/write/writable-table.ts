import type { WritableSource } from '../../../query/source/writable-source';
import type { Store } from '../../write/store';
import { writable, type Writing } from '../../write/writable';
import type { Connection } from '../connection';
import { SqlSource } from '../sql-source';
import type { TableMapping } from '../table-mapping';
import { tableReferences } from '../table-references';
import { translateWriteError } from './translate-write-error';

/** What one way of writing to SQL tables adds. */
export interface TableWriting<Handle> extends Pick<Writing<Handle>, 'generates' | 'findMismatches'> {
  /** @param isNested whether the write has joined a transaction that was open already. */
  storeOn(bound: Connection<Handle>, isNested: boolean): Store;
  /** Whether a write may run the app's listeners. @default false */
  readonly callsApp?: () => boolean;
}

export function writableTable<Handle>(
  connection: Connection<Handle>,
  table: TableMapping,
  writing: TableWriting<Handle>,
): WritableSource<Handle> {
  return writable(new SqlSource(connection, table), {
    ...writing,
    softDeletes: table.softDelete !== undefined,
    references: (contract) => tableReferences(table, contract),
    transact(write, work) {
      const isNested = connection.inTransaction;
      return connection
        .transaction((bound) => work(writing.storeOn(bound, isNested)), {
          appCode: writing.callsApp?.() ? 'work' : 'none',
        })
        .catch(async (error: unknown) => {
          throw await translateWriteError(error, connection, table, write);
        });
    },
    transaction: (work) => connection.transaction((bound) => work(writableTable(bound, table, writing))),
  });
}
