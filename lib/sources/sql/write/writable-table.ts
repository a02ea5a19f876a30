import { setTimeout as sleep } from 'node:timers/promises';
import type { FindMismatches } from '../../../query/source/source';
import type { FullSource } from '../../../query/source/writable-source';
import { defineSource } from '../../define/define-source';
import type { WriteInfo } from '../../define/source-definition';
import { FailedStep } from '../../write/steps';
import type { WriteSteps } from '../../write/write-steps';
import type { Connection } from '../connection';
import { sqlDefinition } from '../sql-definition';
import { SqlSource } from '../sql-source';
import type { TableMapping } from '../table-mapping';
import { tableMismatches } from '../table-mismatches';
import { driverErrors } from '../translate-error';
import { SqlStore, type TableWriting } from './sql-store';
import { tableSchema } from './table-schema';
import { translateWriteError } from './translate-write-error';
import { writeAtOnce, type CellsOf } from './write-at-once';

export interface WritableTable<Handle> extends TableWriting<Handle> {
  /** Whether a write may run the app's listeners. @default false */
  readonly callsApp?: (hasRelations: boolean) => boolean;
  readonly findMismatches?: FindMismatches;
  /** If given, a simple write is a single statement. The source's sessions must then honour the `forWrite` option. */
  readonly cellsOf?: CellsOf;
}

/** Deadlocks are retried. Row locks are taken in order, but locks on index gaps and on unique values cannot be. */
const MOST_ATTEMPTS = 6;

export function writableTable<Handle>(
  pool: Connection<Handle>,
  table: TableMapping,
  writing: WritableTable<Handle>,
): FullSource<Handle> {
  async function write<Result>(
    { connection }: SqlSource<Handle>,
    work: (steps: WriteSteps) => Promise<Result>,
    { query, hasRelations }: WriteInfo,
  ): Promise<Result> {
    const isNested = connection.inTransaction;
    const appCode = writing.callsApp?.(hasRelations) ? 'work' : 'none';
    for (let attempt = 1; ; attempt++) {
      const state = { writing, outside: connection, hasRead: isNested, isBehind: isNested, hasCalledApp: false };
      try {
        return await connection.transaction((bound) => work(new SqlStore(bound, table, state)), { appCode });
      } catch (error) {
        const hasLost = driverErrors(error).some((link) => connection.dialect.hasLost?.(link));
        if (hasLost && !isNested && !state.hasCalledApp && attempt < MOST_ATTEMPTS)
          await sleep(Math.random() * 10 * 2 ** attempt);
        // A deferred constraint fails at the commit, outside any step.
        else
          throw error instanceof FailedStep
            ? error
            : await translateWriteError(error, connection, table, { query, assigned: [], removes: false });
      }
    }
  }

  const { cellsOf } = writing;
  const reads = sqlDefinition(new SqlSource(pool, table), tableSchema(table, writing.generates));
  const findMismatches = writing.findMismatches ?? ((contract) => tableMismatches(contract, table));
  return defineSource<SqlSource<Handle>, Handle>({
    ...reads,
    findMismatches,
    write,
    writeAtOnce: cellsOf && ((simple, source) => writeAtOnce(simple, source, cellsOf)),
  }) as FullSource<Handle>;
}
