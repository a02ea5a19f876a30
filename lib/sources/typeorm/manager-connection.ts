import type { DataSource, EntityManager } from 'typeorm';
import type { Row } from '../../query/rows/row';
import { Queue, takingTurns } from '../queue';
import type { Connection } from '../sql/connection';
import { dialectNamed } from '../sql/dialects/dialect-named';

const queues = new WeakMap<DataSource, Queue>();

/** Runs work on a manager, in its turn if the driver has only one connection. A manager in a transaction has the turn. */
export function inTurn<Result>(manager: EntityManager, work: () => Promise<Result>): Promise<Result> {
  return queueOf(manager)?.run(work) ?? work();
}

export function managerConnection(manager: EntityManager): Connection<EntityManager> {
  const queue = queueOf(manager);
  const transaction: Connection<EntityManager>['transaction'] = (work) =>
    manager.transaction((inside) => work(managerConnection(inside)));
  return {
    dialect: dialectNamed(manager.connection.options.type),
    handle: manager,
    read: (sql, parameters) => inTurn(manager, () => read(manager, sql, parameters)),
    transaction: queue ? takingTurns(queue, transaction) : transaction,
  };
}

function queueOf({ connection: dataSource, queryRunner }: EntityManager): Queue | undefined {
  if (queryRunner || !dialectNamed(dataSource.options.type).singleConnection) return undefined;
  let queue = queues.get(dataSource);
  if (!queue) queues.set(dataSource, (queue = new Queue()));
  return queue;
}

function read(manager: EntityManager, sql: string, parameters: unknown[]): Promise<Row[]> {
  const { connection: dataSource } = manager;
  // `manager.query` would go to the primary.
  const fromReplica = !manager.queryRunner && dataSource.driver.isReplicated;
  const rows = fromReplica ? readReplica(dataSource, sql, parameters) : manager.query<Row[]>(sql, parameters);
  if (dataSource.options.type !== 'postgres') return rows;
  // A subscriber is shown the same array, and may keep it.
  return dataSource.subscribers.some((subscriber) => 'afterQuery' in subscriber) ? rows : rows.then(takeOut);
}

// pg's result stays reachable from V8's old space, so rows that were left in it would live until the next full collection.
function takeOut(rows: Row[]): Row[] {
  return rows.splice(0);
}

async function readReplica(dataSource: DataSource, sql: string, parameters: unknown[]): Promise<Row[]> {
  const replica = dataSource.createQueryRunner(dataSource.defaultReplicationModeForReads());
  try {
    return (await replica.query(sql, parameters)) as Row[];
  } finally {
    await replica.release();
  }
}
