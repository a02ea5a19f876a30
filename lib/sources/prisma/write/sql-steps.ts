import type { Client } from '../../../platform/prisma/client';
import type { Field } from '../../../query/fields/contract';
import { dateOf } from '../../../query/values/period';
import { fromStored } from '../../../query/values/stored-value';
import type { Storage } from '../../sql/storage';
import type { TableRef } from '../../sql/table-ref';
import { storedScalar } from '../../sql/write/bind-stored';
import { TableSteps } from '../../sql/write/table-steps';

/** Changes rows with SQL of our own, and stores what the delegate would. */
export class SqlSteps extends TableSteps<Client> {
  protected override bind(ref: TableRef, field: Field, storage: Storage, value: unknown): string {
    const { dialect, bind } = ref.statement;
    if (value == null || dialect.name !== 'sqlite' || storage.columnType !== 'datetime')
      return super.bind(ref, field, storage, value);
    // Only the adapter knows its timestampFormat.
    return bind(dateOf(fromStored({ type: 'datetime' }, storedScalar(field, storage, value)) as string));
  }
}
