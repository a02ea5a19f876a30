import type { DataSource, EntitySubscriberInterface, QueryRunner } from 'typeorm';
import { Transaction } from '../transaction';

interface Waiting {
  readonly callback: () => void;
  /** How many open savepoints began after the callback was added. */
  depth: number;
}

const waiting = new WeakMap<QueryRunner, Waiting[]>();

/** TypeORM raises the same events for a savepoint as for a transaction, so the savepoints are counted. */
const subscriber: EntitySubscriberInterface = {
  afterTransactionStart({ queryRunner }) {
    for (const each of waiting.get(queryRunner) ?? []) each.depth++;
  },
  afterTransactionCommit({ queryRunner }) {
    const all = waiting.get(queryRunner) ?? [];
    for (const each of all) each.depth = Math.max(each.depth - 1, 0);
    if (queryRunner.isTransactionActive) return;
    waiting.delete(queryRunner);
    for (const { callback } of all) Transaction.afterAll(callback);
  },
  afterTransactionRollback({ queryRunner }) {
    const kept = waiting.get(queryRunner)?.filter((each) => each.depth-- > 0);
    if (kept) waiting.set(queryRunner, queryRunner.isTransactionActive ? kept : []);
  },
};

/** Calls back when the app's own transaction on a query runner commits. */
export function afterRunnerCommits(dataSource: DataSource, runner: QueryRunner, callback: () => void): void {
  if (!dataSource.subscribers.includes(subscriber)) dataSource.subscribers.push(subscriber);
  waiting.set(runner, [...(waiting.get(runner) ?? []), { callback, depth: 0 }]);
}

export function hasOwnSubscribers({ subscribers }: DataSource): boolean {
  return subscribers.some((each) => each !== subscriber);
}
