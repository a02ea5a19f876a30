import { asPublic, baseOf, isOnSameDatabase, type Client, type Internals } from '../../platform/prisma/client';
import { isExtended } from '../../platform/prisma/extensions';
import {
  afterPrismaCommits,
  inTransaction,
  transactionOf,
  type PrismaTransaction,
} from '../../platform/prisma/transactions';
import { DeclarationError } from '../../query/errors/errors';
import { ambientClient } from '../ambient-transactions';
import { queueOf } from '../queue';
import type { Database, SqlTransaction } from '../sql/connection';
import { dialectNamed } from '../sql/dialects/dialect-named';
import { transactionWith, warnIfUnjoined } from '../sql/find-transaction';
import type { Session } from '../sql/session';
import { Transaction } from '../transaction';
import type { ClientSchema } from './client-schema';
import { asDriverError } from './driver-error';
import { prismaDialects } from './prisma-dialect';
import { rawQuery } from './raw-query';

/** An open transaction or savepoint. */
interface Open {
  readonly transaction: PrismaTransaction;
  /** It has no extensions, which could take a statement out of the transaction. */
  readonly plain: Client;
  /** The number of our savepoints around it. */
  readonly depth: number;
}

export interface PrismaSession extends Session<Client> {
  readonly owner: Internals;
  readonly open: Open | undefined;
}

/** Prisma's own defaults would end a large bulk write or batch, and refuse requests as soon as the pool is busy. */
const PRISMA_DEFAULTS = { timeout: 5000, maxWait: 2000 };
const OUR_DEFAULTS = { timeout: 2 ** 31 - 1, maxWait: 30_000 };

/** The transactions that the app has begun itself. */
const held = new WeakMap<PrismaTransaction, SqlTransaction>();

/** @param owner the client of a source's delegate. Its extensions are those of the source's `handle`. */
export function prismaDatabase(owner: Internals, schema: ClientSchema): Database<Client> {
  const base = baseOf(owner);
  const dialect = dialectNamed(schema.dialect);
  const own = transactionOf(owner);
  const limitOf = (name: 'timeout' | 'maxWait', set = schema.settings[name]) =>
    set === undefined || set === PRISMA_DEFAULTS[name] ? OUR_DEFAULTS[name] : set;
  const limits = { timeout: limitOf('timeout'), maxWait: limitOf('maxWait') };

  function sessionOf(open?: Open): PrismaSession {
    const plain = open?.plain ?? base;
    let handle = isExtended(owner) ? undefined : plain;
    const session: PrismaSession = {
      owner,
      open,
      dialect,
      get handle() {
        return (handle ??= open ? inTransaction(owner, open.transaction) : asPublic(owner));
      },
      keys: [base, open?.transaction],
      isAnonymous: false,
      inTransaction: open !== undefined,
      async query(sql, parameters, options) {
        if (options?.setting && !open) return session.transaction((inner) => inner.query(sql, parameters, options));
        if (options?.setting) await rawQuery(plain, options.setting);
        return rawQuery(plain, sql, schema.settings.isVersion6 ? parameters.map(unrounded) : parameters);
      },
      afterCommit: (callback) => afterPrismaCommits(base, open!.transaction, () => Transaction.afterAll(callback)),
      transaction(work) {
        if (!open) return nest(base, 0, work);
        // MySQL takes no SAVEPOINT as a prepared statement, which every raw query is.
        if (dialect.name === 'mysql' && plain.$transaction)
          return nest(inTransaction(base, open.transaction), open.depth + 1, work);
        return savepoint({ ...open, depth: open.depth + 1 }, work);
      },
    };
    return session;
  }

  async function nest<Result>(client: Client, depth: number, work: (inner: Session<Client>) => Promise<Result>) {
    let failure: unknown;
    try {
      return await client.$transaction!(async (plain) => {
        try {
          return await work(sessionOf({ transaction: transactionOf(plain)!, plain, depth }));
        } catch (error) {
          throw (failure = error);
        }
      }, limits);
    } catch (error) {
      // What the app's own calls of Prisma have thrown must reach it as it is.
      throw error === failure ? error : asDriverError(error);
    }
  }

  async function savepoint<Result>(open: Open, work: (inner: Session<Client>) => Promise<Result>) {
    const run = (command: string) => rawQuery(open.plain, `${command}SAVEPOINT apivalk_prisma_${open.depth}`);
    await run('');
    try {
      const result = await work(sessionOf(open));
      await run('RELEASE ');
      return result;
    } catch (error) {
      // Some errors have rolled back already, and the first error is the one that tells why.
      for (const command of ['ROLLBACK TO ', 'RELEASE ']) await run(command).catch(() => undefined);
      throw error;
    }
  }

  function appTransaction(): PrismaTransaction | undefined {
    const ambient = own ? undefined : ambientClient<Client>((client) => isOnSameDatabase(owner, client));
    return own ?? (ambient && transactionOf(ambient));
  }

  const pool = sessionOf();
  return {
    dialect: prismaDialects[schema.dialect],
    locate() {
      const transaction = appTransaction();
      const joined = transactionWith([transaction ?? base]);
      if (joined) return joined;
      if (transaction) {
        if (!held.has(transaction)) {
          const session = sessionOf({ transaction, plain: inTransaction(base, transaction), depth: 0 });
          held.set(transaction, Transaction.holding(session));
        }
        return held.get(transaction)!;
      }
      if (dialect.singleConnection) return { session: pool, queue: queueOf(base) };
      warnIfUnjoined(pool);
      return { session: pool };
    },
    adopt(session) {
      const other = session as Partial<PrismaSession>;
      if (other.owner) return other.owner === owner ? (other as PrismaSession) : sessionOf(other.open);
      const problem = 'it cannot join a transaction that a fromSql source has begun';
      throw new DeclarationError('fromPrisma', problem, 'Begin the transaction on the Prisma source');
    },
  };
}

/** Prisma 6 would round a float's last digit away. */
function unrounded(value: unknown): unknown {
  const isLong = typeof value === 'number' && !Number.isSafeInteger(value) && Number(value.toPrecision(16)) !== value;
  return isLong ? String(value) : value;
}
