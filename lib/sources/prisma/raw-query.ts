import { isDate, isUint8Array } from 'node:util/types';
import type { Client } from '../../platform/prisma/client';
import type { Row } from '../../query/rows/row';
import { withDriverErrors } from './driver-error';

/** Runs a statement, and gives its rows with the values that a plain driver would. */
export async function rawQuery(client: Client, sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
  const rows = (await withDriverErrors(() => client.$queryRawUnsafe(sql, ...parameters))) as Row[];
  for (const row of rows) {
    for (const name in row) {
      const value = row[name];
      if (typeof value === 'bigint') row[name] = Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
      else if (typeof value === 'object' && value !== null) row[name] = plainValue(value);
    }
  }
  return rows;
}

function plainValue(value: object): unknown {
  if (isDate(value)) return value.toJSON();
  if (isUint8Array(value)) return Buffer.from(value);
  const { toFixed } = value as { toFixed?: unknown };
  return typeof toFixed === 'function' ? toFixed.call(value) : value;
}
