import { isTransaction, type Db } from '../../platform/drizzle/database';
import { driverOf } from '../../platform/drizzle/drivers';
import { DeclarationError } from '../../query/errors/errors';
import { ambientClient } from '../ambient-transactions';
import { queueOf } from '../queue';
import type { Database, SqlTransaction } from '../sql/connection';
import { transactionWith, warnIfUnjoined } from '../sql/find-transaction';
import { Transaction } from '../transaction';
import { DrizzleSession } from './drizzle-session';

/** The transactions that the app holds itself. */
const held = new WeakMap<Db, SqlTransaction>();

export function drizzleDatabase(db: Db): Database<Db> {
  const own = sessionOf(db);
  const queue = own.inTransaction || own.isPool ? undefined : queueOf(db.session.client);

  return {
    dialect: own.dialect,
    locate() {
      const current = own.inTransaction ? db : ambientClient<Db>((client) => client.dialect === db.dialect);
      if (current) {
        const joined = transactionWith([current]);
        if (joined) return joined;
        if (!held.has(current)) held.set(current, Transaction.holding(sessionOf(current)));
        return held.get(current)!;
      }
      const joined = transactionWith(own.keys);
      if (joined) return joined;
      if (!queue) warnIfUnjoined(own);
      return { session: own, queue };
    },
    adopt(session) {
      if (session instanceof DrizzleSession) return session;
      const problem = 'it cannot join a transaction that another kind of source has begun';
      throw new DeclarationError('fromDrizzle', problem, 'Begin the transaction on the Drizzle source');
    },
  };
}

function sessionOf(db: Db): DrizzleSession {
  if (isTransaction(db) && driverOf(db).isSynchronous) {
    const problem = "this driver's own transactions end before any asynchronous work has run";
    throw new DeclarationError('fromDrizzle', problem, 'Use source.transaction in place of db.transaction');
  }
  return DrizzleSession.of(db);
}
