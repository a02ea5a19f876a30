import { Transaction } from '../transaction';
import type { SqlTransaction } from './connection';
import type { Session } from './session';

let hasWarned = false;

/** The innermost transaction around the caller whose session has one of these keys. */
export function transactionWith(keys: readonly unknown[]): SqlTransaction | undefined {
  return Transaction.find((each) => sqlSessionOf(each)?.keys.some((key) => keys.includes(key)) ?? false);
}

/**
 * Warns once if a pool found no transaction to join, although one that is open around the caller may be on its
 * database.
 */
export function warnIfUnjoined({ dialect, isAnonymous }: Session<unknown>): void {
  const isUnclear = (other?: Session<unknown>) => other?.dialect === dialect && (isAnonymous || other.isAnonymous);
  if (hasWarned || !Transaction.find((each) => isUnclear(sqlSessionOf(each)))) return;
  hasWarned = true;
  process.emitWarning(
    "A source ran outside another source's open transaction, since nothing tells whether they share a database. Give each fromSql the `database` option.",
    'ApivalkWarning',
  );
}

function sqlSessionOf({ session }: Transaction<unknown>): Session<unknown> | undefined {
  return 'dialect' in (session as object) ? (session as Session<unknown>) : undefined;
}
