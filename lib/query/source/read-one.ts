import { RequestError } from '../errors/errors';
import type { Contract, Mode } from '../fields/contract';
import { isSent } from '../fields/field-path';
import type { ListQuery } from '../list-query';
import { start } from '../paging/move-to';
import type { Source } from './source';
import { versionOf, visibleFields } from './version';
import type { Versioned } from './writable-source';

/** The one row that a query matches. It is read whole, since code and the version need more than `fields` may ask for. */
export async function readOne<T>(source: Pick<Source, 'list'>, query: ListQuery<T>): Promise<Versioned<T> | undefined> {
  const { contract, selection, settings } = query.state;
  const fields = visibleFields(contract);
  const page = await source.list(
    query.with({
      selection: { ...selection, fields, supporting: undefined },
      settings: { ...settings, count: 'none' },
      paginator: start('offset', 2),
      aggregation: undefined,
    }),
  );
  const [data, other] = page.data;
  if (other) throw new RequestError(409, 'More than one row has this id');
  if (!data) return undefined;
  if (!lacksViewedFields(contract, selection.mode, [])) return { data, version: versionOf(query.state, data) };
  const viewed = await readOne(source, query.with({ selection: { ...selection, mode: 'view', includes: [] } }));
  return viewed && { data, version: viewed.version };
}

export function notFound(): RequestError {
  return new RequestError(404, 'No row has this id');
}

/** Nested objects are always read in one mode. */
function lacksViewedFields(contract: Contract, mode: Mode, above: readonly Contract[]): boolean {
  if (mode === 'view' || above.includes(contract)) return false;
  return visibleFields(contract).some(
    (field) =>
      (above.length > 0 && isSent(field, 'view') && !isSent(field, mode)) ||
      (field.nested !== undefined && lacksViewedFields(field.nested, mode, [...above, contract])),
  );
}
