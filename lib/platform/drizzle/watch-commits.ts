import type { Db } from './database';

// Drizzle raises no event at a commit, so the functions that begin its transactions and savepoints are wrapped.

type Begin = (this: object, work: (tx: Db) => unknown, ...rest: unknown[]) => Promise<unknown>;
type Listen = (callback: () => void) => void;

const watched = new WeakSet<object>();
const transactions = new WeakMap<object, Listen>();

/** Makes `onCommit` work for the transactions that an asynchronous database begins from now on. */
export function watchCommits({ session }: Db): void {
  if (watched.has(session)) return;
  watched.add(session);
  wrapBegin(session);
}

/**
 * Calls back once a transaction and its outer transactions have committed. Returns false if the transaction is not
 * watched.
 */
export function onCommit(tx: Db, callback: () => void): boolean {
  transactions.get(tx)?.(callback);
  return transactions.has(tx);
}

/**
 * Runs a transaction for which `onCommit` works.
 *
 * @param outer the database that begins the transaction, or the outer transaction of a savepoint.
 * @param run must pass the transaction to `watch` before its work begins.
 */
export async function watchTransaction<Result>(
  outer: object,
  run: (watch: (tx: Db) => Db) => Promise<Result>,
): Promise<Result> {
  const listenOutside: Listen = transactions.get(outer) ?? ((callback) => callback());
  const waiting: (() => void)[] = [];
  let hasCommitted = false;
  const result = await run((tx) => {
    transactions.set(tx, (callback) => (hasCommitted ? listenOutside(callback) : void waiting.push(callback)));
    return tx;
  });
  hasCommitted = true;
  for (const callback of waiting) listenOutside(callback);
  return result;
}

function wrapBegin<Owner extends object>(owner: Owner): Owner {
  const { transaction: begin } = owner as { transaction: Begin };
  const transaction: Begin = function (work, ...rest) {
    return watchTransaction(owner, (watch) => begin.call(this, (tx) => work(wrapBegin(watch(tx))), ...rest));
  };
  return Object.defineProperty(owner, 'transaction', { value: transaction, configurable: true, writable: true });
}
