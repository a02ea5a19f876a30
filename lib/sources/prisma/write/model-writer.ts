import type { Client, Internals } from '../../../platform/prisma/client';
import { propertyOfModel } from '../../../platform/prisma/extensions';
import { intercepted } from '../../../platform/prisma/transactions';
import { DeclarationError } from '../../../query/errors/errors';
import type { Row } from '../../../query/rows/row';
import type { Connection } from '../../sql/connection';
import { hasWriteExtension } from '../check-extensions';
import { withDriverErrors } from '../driver-error';
import type { PrismaSession } from '../prisma-database';
import type { PrismaModel } from '../prisma-models';

type Delegate = Record<string, (args: object) => PromiseLike<unknown>>;

/** On SQLite, Prisma takes at most 999 parameters, and a condition may be only 1,000 deep. */
const MOST_KEYS = 200;

/** Calls a model's delegate in a write's transaction. Rows are named by the values of their primary key. */
export class ModelWriter {
  /** Whether extensions see its writes. They then get `create`, `update` and `delete`, for one row at a time. */
  readonly isObserved: boolean;

  constructor(
    private readonly connection: Connection<Client>,
    private readonly owner: Internals,
    private readonly model: PrismaModel,
  ) {
    this.isObserved = hasWriteExtension(owner, model);
  }

  /** Gives the new row's key. */
  async create(data: Row): Promise<Row> {
    return (await this.call('create', { data, select: this.keySelection })) as Row;
  }

  /** Gives the new rows' keys. MySQL does not have it. */
  async createManyAndReturn(data: readonly Row[]): Promise<Row[]> {
    const keys = (await this.call('createManyAndReturn', { data, select: this.keySelection })) as Row[];
    if (keys.length !== data.length) throw new Error(`A trigger or a rule has kept rows out of ${this.model.table}`);
    return keys;
  }

  async createMany(data: readonly Row[], options?: { skipDuplicates: true }): Promise<void> {
    await this.call('createMany', { data, ...options });
  }

  /** Those of some rows that no stored row has all the values of. Nearly always that is all of them. */
  async missing(rows: readonly Row[]): Promise<Row[]> {
    const isAnyStored = async (OR: readonly Row[]) => (await this.call('count', { where: { OR } }, false)) !== 0;
    const missing: Row[] = [];
    for (const chunk of inBatches(rows)) {
      if (!(await isAnyStored(chunk))) missing.push(...chunk);
      else for (const row of chunk) if (!(await isAnyStored([row]))) missing.push(row);
    }
    return missing;
  }

  update(keys: readonly Row[], data: Row): Promise<void> {
    return this.change('update', keys, { data });
  }

  delete(keys: readonly Row[]): Promise<void> {
    return this.change('delete', keys, {});
  }

  private async change(operation: 'update' | 'delete', keys: readonly Row[], args: object): Promise<void> {
    const { keyName, primaryKey } = this.model;
    const id = primaryKey![0]!;
    if (this.isObserved) {
      for (const key of keys)
        await this.call(operation, { ...args, where: keyName ? { [keyName]: key } : key, select: this.keySelection });
    } else {
      for (const chunk of inBatches(keys)) {
        const where = keyName ? { OR: chunk } : { [id]: { in: chunk.map((key) => key[id]) } };
        await this.call(`${operation}Many`, { ...args, where });
      }
    }
  }

  private get keySelection(): Row {
    return Object.fromEntries(this.model.primaryKey!.map((name) => [name, true]));
  }

  private call(operation: string, args: object, isObserved = this.isObserved): Promise<unknown> {
    const { name } = this.model;
    const send = (client: Client) =>
      (client as unknown as Record<string, Delegate>)[propertyOfModel(name)]![operation]!(args);
    return this.connection.run((session) => {
      const { plain, transaction } = (session as PrismaSession).open!;
      if (!isObserved) return withDriverErrors(() => send(plain));

      // An extension may change the result, and the key is needed as it is stored.
      let stored: unknown;
      const client = intercepted(this.owner, transaction, async (request, isInside) => {
        if (!isInside) throw leavesTransaction(`${name}.${operation}`);
        const result = await request();
        stored = { ...(result as object) };
        return result;
      });
      return withDriverErrors(() => send(client).then((result) => stored ?? result));
    });
  }
}

/** It would wait for the lock that the write holds, or store a row before its scope is checked. */
function leavesTransaction(operation: string): DeclarationError {
  return new DeclarationError(
    `The extension of ${operation}`,
    "it runs the query in a $transaction of its own, outside the write's transaction",
    'Give fromPrisma a client without that extension',
  );
}

function inBatches(keys: readonly Row[]): Row[][] {
  const length = Math.ceil(keys.length / MOST_KEYS);
  return Array.from({ length }, (_, at) => keys.slice(at * MOST_KEYS, (at + 1) * MOST_KEYS));
}
