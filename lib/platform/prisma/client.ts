import { overrideProperty } from '../override-property';
import { trickFailed } from '../trick-failed';

/** The public part of a Prisma client that sources use. A transaction's client has `$transaction` from 7.5 on. */
export interface Client {
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<unknown>;
  $transaction?<Result>(work: (client: Client) => Promise<Result>, options?: object): Promise<Result>;
}

/** The private fields that all of a client's forms have: plain, extended, and in a transaction. */
export interface Internals {
  readonly _originalClient: Internals & { $extends(this: object, extension: object): Client };
  readonly _appliedParent: Client;
  readonly _extensions: Extensions;
  _createItxClient(...transaction: unknown[]): Client;
  _createPrismaPromise(callback: (transaction: unknown) => unknown): PromiseLike<unknown>;
  _executeRequest(request: { readonly transaction?: { readonly id: unknown } }): Promise<unknown>;
}

export interface Extensions {
  isEmpty(): boolean;
  getAllQueryCallbacks(property: string, operation: string): readonly unknown[];
  getAllModelExtensions(model: string): object | undefined;
  getAllComputedFields(model: string): object | undefined;
}

const METHODS = ['_createItxClient', '_createPrismaPromise', '_executeRequest'] as const;
const LISTS = ['isEmpty', 'getAllQueryCallbacks', 'getAllModelExtensions', 'getAllComputedFields'] as const;

/**
 * The client that a model's delegate belongs to. `$parent` will not do: on an extended client it lacks the last
 * extension. So the delegate is made to begin a request, which is caught before any extension or database sees it.
 */
export function clientOf(delegate: { readonly $parent: unknown }): Internals {
  const original = (delegate.$parent as Partial<Internals>)._originalClient;
  const { findRaw } = delegate as { findRaw?: () => PromiseLike<unknown> };
  const caught: Partial<Internals>[] = [];
  if (original && '_request' in original && findRaw) {
    const restore = overrideProperty(original, '_request', function (this: Internals) {
      return Promise.resolve(caught.push(this));
    });
    try {
      void findRaw().then();
    } finally {
      restore();
    }
  }
  const [client] = caught;
  if (client?._appliedParent && METHODS.every((name) => client[name]))
    if (LISTS.every((name) => typeof client._extensions?.[name] === 'function')) return client as Internals;
  throw trickFailed('@prisma/client', "fromPrisma cannot see a client's extensions and transactions");
}

/** What `new PrismaClient()` gave, with no extension and no transaction. It stands for the database. */
export function baseOf(client: Internals): Client & Internals {
  return client._originalClient._appliedParent as Client & Internals;
}

export function isOnSameDatabase(client: Internals, other: unknown): boolean {
  return (other as Partial<Internals> | undefined)?._originalClient === client._originalClient;
}

/** A client that is in no transaction, as the app holds it: with its models and its extensions' methods. */
export function asPublic(client: Internals): Client {
  const { _extensions: extensions, _appliedParent: parent, _originalClient: original } = client;
  if (extensions.isEmpty()) return baseOf(client);
  // Only $extends adds the models, and this makes it add nothing else.
  const extending = Object.create(parent, { _extensions: { value: { append: () => extensions } } }) as object;
  return original.$extends.call(extending, {});
}
