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

/** Calls back once a transaction and those around it have committed. Gives false if it began unwatched. */
export function onCommit(tx: Db, callback: () => void): boolean {
  transactions.get(tx)?.(callback);
  return transactions.has(tx);
}

function wrapBegin(owner: object, listenOutside: Listen = (callback) => callback()): void {
  const { transaction: begin } = owner as { transaction: Begin };
  const transaction: Begin = async function (work, ...rest) {
    const waiting: (() => void)[] = [];
    let hasCommitted = false;
    const listen: Listen = (callback) => (hasCommitted ? listenOutside(callback) : void waiting.push(callback));
    const watchedWork = (tx: Db) => {
      transactions.set(tx, listen);
      wrapBegin(tx, listen);
      return work(tx);
    };
    const result = await begin.call(this, watchedWork, ...rest);
    hasCommitted = true;
    for (const callback of waiting) listenOutside(callback);
    return result;
  };
  Object.defineProperty(owner, 'transaction', { value: transaction, configurable: true, writable: true });
}
