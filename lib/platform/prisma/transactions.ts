import type { Client, Internals } from './client';

// Prisma has no public way to tell which transaction a client is in, to put another client into it, or to hear of its end.

const SCOPE = Symbol.for('prisma.client.transaction.scope_context');

/** An interactive transaction, with all its savepoints. It is the same object for all clients that are in it. */
export interface PrismaTransaction {
  readonly info: { readonly id: unknown };
  /** Where Prisma nests transactions, those that are open. */
  readonly scopes: { readonly stack: readonly string[] } | undefined;
}

const transactions = new WeakMap<object, PrismaTransaction>();

export function transactionOf(client: Client | Internals): PrismaTransaction | undefined {
  let info: PrismaTransaction['info'] | undefined;
  void (client as Internals)._createPrismaPromise((own) => Promise.resolve((info = own as typeof info))).then();
  if (!info) return undefined;
  const scopes = (client as { [SCOPE]?: { scopeState: PrismaTransaction['scopes'] } })[SCOPE]?.scopeState;
  const key = scopes ?? info;
  if (!transactions.has(key)) transactions.set(key, { info, scopes });
  return transactions.get(key);
}

/** A client with its own extensions, in the innermost part of a transaction that any client of its database has begun. */
export function inTransaction(client: Internals, { info, scopes }: PrismaTransaction): Client {
  return client._createItxClient(info, scopes?.stack.at(-1), scopes);
}

/** The same, with each request passing through `send` after the query extensions, and before the result extensions. */
export function intercepted(
  client: Internals,
  transaction: PrismaTransaction,
  send: (request: () => Promise<unknown>, isInside: boolean) => Promise<unknown>,
): Client {
  const value: Internals['_executeRequest'] = function (this: Internals, request) {
    return send(() => client._executeRequest.call(this, request), request.transaction?.id === transaction.info.id);
  };
  return inTransaction(Object.create(client, { _executeRequest: { value } }) as Internals, transaction);
}

interface Engine {
  transaction(action: string, headers: unknown, info: { readonly id?: unknown }): Promise<unknown>;
}

interface Waiting {
  readonly transaction: PrismaTransaction;
  /** Each with the number of nested transactions that must commit first. */
  callbacks: { readonly callback: () => void; depth: number }[];
}

const waiting = new WeakMap<Engine, Map<unknown, Waiting>>();

const depthOf = ({ scopes }: PrismaTransaction) => scopes?.stack.length ?? 1;

/** Calls back when a transaction of the app's commits. */
export function afterPrismaCommits(client: Internals, transaction: PrismaTransaction, callback: () => void): void {
  const { _engine: engine } = client._originalClient as unknown as { _engine: Engine };
  const byId = waiting.get(engine) ?? watch(engine);
  const { id } = transaction.info;
  if (!byId.has(id)) byId.set(id, { transaction, callbacks: [] });
  byId.get(id)!.callbacks.push({ callback, depth: depthOf(transaction) });
}

function watch(engine: Engine): Map<unknown, Waiting> {
  const byId = new Map<unknown, Waiting>();
  waiting.set(engine, byId);
  const own = engine.transaction.bind(engine);
  engine.transaction = async (action, headers, info) => {
    const found = action === 'start' ? undefined : byId.get(info.id);
    if (!found) return own(action, headers, info);
    const depth = depthOf(found.transaction);
    if (depth <= 1) byId.delete(info.id);
    if (action !== 'commit') found.callbacks = found.callbacks.filter((each) => each.depth < depth);
    const result = await own(action, headers, info);
    for (const each of action === 'commit' ? found.callbacks : []) {
      if (depth <= 1) each.callback();
      else each.depth = Math.min(each.depth, depth - 1);
    }
    return result;
  };
  return byId;
}
