import type { EntityManager } from 'typeorm';
import { cancelStatement } from '../../platform/drivers/cancel-statement';
import { DeclarationError } from '../../query/errors/errors';
import { ambientClient } from '../ambient-transactions';
import { queueOf } from '../queue';
import type { Database, SqlTransaction } from '../sql/connection';
import { dialectNamed } from '../sql/dialects/dialect-named';
import { transactionWith, warnIfUnjoined } from '../sql/find-transaction';
import type { QueryOptions, Session } from '../sql/session';
import { Transaction } from '../transaction';
import { afterRunnerCommits } from './after-commit';
import { canPrepare, queryPrepared } from './query-prepared';

const sessions = new WeakMap<EntityManager, Session<EntityManager>>();

/** The connections that the app holds itself, in a transaction of its own or not. */
const held = new WeakMap<EntityManager, SqlTransaction>();

/**
 * @param own is called each time, since typeorm-transactional swaps a repository's manager for the open transaction's.
 */
export function managerDatabase(own: () => EntityManager): Database<EntityManager> {
  const dataSource = own().connection;
  const dialect = dialectNamed(dataSource.options.type);

  function currentManager(): EntityManager {
    const manager = own();
    if (manager.queryRunner) return manager;
    if (dataSource.manager.queryRunner) return dataSource.manager;
    return ambientClient<EntityManager>(({ connection }) => connection === dataSource) ?? manager;
  }

  return {
    dialect,
    locate() {
      const manager = currentManager();
      const joined = transactionWith([manager.queryRunner ?? dataSource]);
      if (joined) return joined;
      const session = sessionOf(manager);
      if (manager.queryRunner) {
        if (!held.has(manager)) held.set(manager, Transaction.holding(session));
        return held.get(manager)!;
      }
      if (dialect.singleConnection) return { session, queue: queueOf(dataSource) };
      warnIfUnjoined(session);
      return { session };
    },
    adopt(session) {
      if (typeof session.handle === 'object') return session as Session<EntityManager>;
      const problem = 'it cannot join a transaction that a fromSql source has begun';
      throw new DeclarationError('fromTypeOrm', problem, 'Begin the transaction on the TypeORM source');
    },
  };
}

function sessionOf(manager: EntityManager): Session<EntityManager> {
  let session = sessions.get(manager);
  if (session) return session;
  const { connection: dataSource, queryRunner } = manager;
  session = {
    dialect: dialectNamed(dataSource.options.type),
    handle: manager,
    keys: [dataSource, queryRunner],
    isAnonymous: false,
    get inTransaction() {
      return queryRunner?.isTransactionActive ?? false;
    },
    query: (sql, parameters, options) =>
      options || (!queryRunner && dataSource.driver.isReplicated)
        ? queryOnRunner(manager, sql, parameters, options)
        : manager.query(sql, parameters),
    afterCommit: (callback) => afterRunnerCommits(dataSource, queryRunner!, callback),
    transaction: (work) => manager.transaction((inner) => work(sessionOf(inner))),
  };
  sessions.set(manager, session);
  return session;
}

/** `manager.query` would go to the primary, and would not tell which connection it uses. */
async function queryOnRunner(
  { connection: dataSource, queryRunner }: EntityManager,
  sql: string,
  parameters: unknown[],
  { cancellation, setting, prepare, forWrite }: QueryOptions = {},
): Promise<unknown> {
  const mode = dataSource.driver.isReplicated && !forWrite ? dataSource.defaultReplicationModeForReads() : 'master';
  const runner = queryRunner ?? dataSource.createQueryRunner(mode);
  let cancelling: Promise<void> | undefined;
  const needsBegin = setting !== undefined && !runner.isTransactionActive;
  try {
    if (setting) await runner.query(needsBegin ? `BEGIN; ${setting}` : setting);
    if (cancellation) {
      const client: unknown = await runner.connect();
      if (cancellation.reason) throw cancellation.reason;
      cancellation.onCancel(() => void (cancelling = cancelStatement(client)));
    }
    if (prepare && !queryRunner && !setting && canPrepare(dataSource))
      return await queryPrepared(dataSource, runner, sql, parameters);
    if (forWrite) return (await runner.query(sql, parameters, true)).records;
    return await dataSource.query(sql, parameters, runner);
  } finally {
    if (cancellation) cancellation.onCancel(undefined);
    // A cancel request that is still on its way would end the connection's next statement.
    if (cancelling) await cancelling;
    // The COMMIT fails only on a lost connection, which the pool then drops.
    if (needsBegin) await runner.query('COMMIT').catch(() => undefined);
    if (!queryRunner) await runner.release();
  }
}
