import { isDb } from '../../platform/drizzle/database';
import { DeclarationError } from '../../query/errors/errors';
import type { FullSource } from '../../query/source/writable-source';
import type { OrmOptions } from '../orm/orm-options';
import { ormTable } from '../orm/orm-table';
import { Connection } from '../sql/connection';
import { writableTable } from '../sql/write/writable-table';
import { drizzleDatabase } from './drizzle-database';
import { drizzleMismatches } from './drizzle-mismatches';
import { tableModel } from './table-model';
import { BuilderSteps } from './write/builder-steps';
import { generates } from './write/column-defaults';
import { simpleWriteCells } from './write/simple-write-cells';

// These types name no Drizzle class, because Drizzle's declarations differ between versions and module formats.

/** What `drizzle()` returns, or one of its transactions. */
export interface DrizzleDatabase {
  readonly select: (...args: never[]) => unknown;
  readonly transaction: (...args: never[]) => unknown;
}

/** A table or a view. */
export interface DrizzleTable {
  readonly $inferSelect: object;
}

/** The options of `fromDrizzle()`, for what the Drizzle schema does not say. */
export type DrizzleOptions = OrmOptions;

/**
 * A source over a Drizzle table or view. Its relations are those that `drizzle()` was given.
 *
 * @example
 * ```ts
 * fromDrizzle(db, animals).list(query);
 * fromDrizzle(db, animals, { softDelete: 'deletedAt' });
 * ```
 */
export function fromDrizzle<Db extends DrizzleDatabase>(
  db: Db,
  table: DrizzleTable,
  options: DrizzleOptions = {},
): FullSource<Db> {
  // The proxy of `@InjectTransaction()` points at another object in each request. `valueOf()` returns the current one.
  const own: unknown = (db as Db | undefined)?.valueOf();
  if (!isDb(own)) {
    const fix = 'Pass what drizzle() returns, or a transaction, and then the table';
    throw new DeclarationError('fromDrizzle', 'its first argument is no Drizzle database', fix);
  }
  const connection = new Connection(drizzleDatabase(own));
  const mapping = ormTable(tableModel(own, table), options);
  const source = writableTable(connection, mapping, {
    stepsOn: (statements) => new BuilderSteps(statements, own),
    cellsOf: (ref, kind, assignments) => simpleWriteCells(own, ref, kind, assignments),
    generates,
    findMismatches: drizzleMismatches(mapping),
  });
  return source as unknown as FullSource<Db>;
}
