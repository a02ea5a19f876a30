import { readableFields } from '../access/field-rules';
import { RequestError } from '../errors/errors';
import type { Contract, Field, Mode } from '../fields/contract';
import { isSent, nounOf } from '../fields/field-path';
import type { ListQuery } from '../list-query';
import { start } from '../paging/move-to';
import { readerOf } from '../query-state';
import type { Source } from './source';
import { versionOf, visibleFields } from './version';
import type { Versioned } from './writable-source';

/**
 * The one row that a query matches.
 *
 * @param further hidden or guarded fields to read as well.
 */
export async function readOne<T>(
  source: Pick<Source, 'list'>,
  query: ListQuery<T>,
  further: readonly Field[] = [],
): Promise<Versioned<T> | undefined> {
  const [data, other] = (await source.list(wholeRows(query, further))).data;
  if (other) throw ambiguous();
  if (!data) return undefined;
  const viewing = versionQuery(query);
  if (!viewing) return { data, version: versionOf(query.state, data) };
  const viewed = await readOne(source, viewing);
  return viewed && { data, version: viewed.version };
}

/** Reads all visible fields whatever `fields` selects, since the app's code and the row's version need them. */
export function wholeRows<T>(query: ListQuery<T>, further: readonly Field[] = []): ListQuery<T> {
  const { contract, selection, settings } = query.state;
  const readable = readableFields(contract, visibleFields(contract), readerOf(query.state));
  const fields = further.length > 0 ? [...new Set([...readable, ...further])] : readable;
  return query.with({
    selection: { ...selection, fields, supporting: undefined },
    settings: { ...settings, count: 'none' },
    paginator: start('offset', 2),
    aggregation: undefined,
    facets: undefined,
  });
}

/** A second query to compute the version from, if the first query's rows lack nested fields that the version covers. */
export function versionQuery<T>(query: ListQuery<T>): ListQuery<T> | undefined {
  const { contract, selection } = query.state;
  if (!lacksViewedFields(contract, selection.mode, [])) return undefined;
  return query.with({ selection: { ...selection, mode: 'view', includes: [] } });
}

/** @param key what was looked for. */
export function notFound(contract: Contract, key = 'id'): RequestError {
  return new RequestError(404, `No ${nounOf(contract)} has this ${key}`);
}

export function ambiguous(key = 'id'): RequestError {
  return new RequestError(409, `More than one row has this ${key}`);
}

/** Whether reading in `mode` omits nested fields that `view` sends. Nested objects are always read in a single mode. */
function lacksViewedFields(contract: Contract, mode: Mode, above: readonly Contract[]): boolean {
  if (mode === 'view' || above.includes(contract)) return false;
  return visibleFields(contract).some(
    (field) =>
      (above.length > 0 && isSent(field, 'view') && !isSent(field, mode)) ||
      (field.nested !== undefined && lacksViewedFields(field.nested, mode, [...above, contract])),
  );
}
