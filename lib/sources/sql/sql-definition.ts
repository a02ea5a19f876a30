import type { Schema } from '../../query/source/schema';
import type { SourceQuery } from '../../query/source/source-query';
import { everyFeature } from '../define/features';
import type { LockablePage, SourceDefinition } from '../define/source-definition';
import { relatedTable } from './related-table';
import { SqlSource } from './sql-source';
import { tableSchema } from './write/table-schema';

/** The reading half of a source over SQL. Its session is the `SqlSource` on a pool or in a transaction. */
export function sqlDefinition<Handle>(
  session: SqlSource<Handle>,
  schema: Schema = tableSchema(session.table, undefined),
): SourceDefinition<SqlSource<Handle>, Handle> {
  return {
    name: 'An SQL source',
    supports: everyFeature,
    session,
    schema,
    handle: ({ connection }) => connection.handle,
    findMismatches: (contract) => session.mismatches(contract),
    read: async (query, source) => (await source.find(query, {})).page,
    aggregate: (query, plan, source) => source.aggregate(query, plan),
    facets: (query, source) => source.facets(query),
    positionOf: async (query, at, source) => (await source.find(query, { at })).page.edges?.[0],
    readRelated: async (relation, query, { connection, table }) =>
      (await new SqlSource(connection, relatedTable(table, relation).table).find(query, {})).page,
    readForLock,
    transaction: (source, work, isBatch) =>
      source.connection.transaction((inner) => work(source.on(inner)), { appCode: isBatch ? 'loop' : 'work' }),
    afterCommit: ({ connection }, callback) => connection.afterCommit(callback),
  };
}

async function readForLock<Handle>(
  query: SourceQuery,
  source: SqlSource<Handle>,
): Promise<LockablePage<SqlSource<Handle>>> {
  const latest = source.connection.inTransaction;
  const { page, ids } = await source.find(query, { withIds: true });
  return {
    page,
    async relock(again, bound) {
      await bound.lock(again, ids);
      return (await bound.find(again, { only: ids, latest })).page;
    },
  };
}
