import type { Contract, Field } from '../../query/fields/contract';
import { FIND_MISMATCHES, type FindMismatches } from '../../query/source/source';
import type { WritableSource } from '../../query/source/writable-source';
import type { Batchable } from '../batches';
import { uncheckableReferences, type Reference } from '../references';
import { Writes, type Transact } from './writes';

/** What one kind of source adds to its reading half. */
export interface Writing<Handle> {
  readonly softDeletes: boolean;
  readonly references: (contract: Contract) => readonly Reference[];
  readonly transact: Transact;
  readonly transaction: WritableSource<Handle>['transaction'];
  readonly generates?: (field: Field) => boolean;
  /** @default the reader's */
  readonly findMismatches?: FindMismatches;
}

export function writable<Handle>(reader: Batchable<Handle>, writing: Writing<Handle>): WritableSource<Handle> {
  const { softDeletes, transact, transaction, generates } = writing;
  const writes = new Writes(transact, softDeletes, writing.references);
  return {
    softDeletes,
    get handle() {
      return reader.handle;
    },
    transaction,
    generates,
    [FIND_MISMATCHES]: (contract, use) => [
      ...((writing.findMismatches ?? reader[FIND_MISMATCHES]?.bind(reader))?.(contract, use) ?? []),
      ...(use === 'read' ? [] : uncheckableReferences(contract, writing.references(contract))),
    ],
    list: (query) => reader.list(query),
    aggregate: (query, aggregation) => reader.aggregate(query, aggregation),
    pages: (query, options) => reader.pages(query, options),
    create: (query, input) => writes.create(query, input),
    update: (query, id, changes, options) => writes.update(query, id, changes, options),
    delete: (query, id, options) => writes.delete(query, id, options),
    restore: (query, id, options) => writes.restore(query, id, options),
  };
}
