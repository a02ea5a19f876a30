import type { Field } from '../fields/contract';
import type { ListQuery } from '../list-query';
import { start } from '../paging/move-to';

/** A query that reads only some fields. */
export function reading(query: ListQuery<unknown>, fields: readonly Field[]): ListQuery<unknown> {
  const { contract } = query.state;
  return query.with({ selection: { contract, mode: 'view', fields: [...new Set(fields)], includes: [] } });
}

/** A query for at most so many rows, with no count. */
export function firstRows(query: ListQuery<unknown>, limit: number): ListQuery<unknown> {
  const { settings } = query.state;
  const paginator = start('offset', Math.min(limit, Number.MAX_SAFE_INTEGER - 1));
  return query.with({
    paginator,
    settings: settings.count === 'none' ? settings : { ...settings, count: 'none' },
    aggregation: undefined,
    facets: undefined,
  });
}
