import { idValues } from '../../query/conditions/with-values';
import { RequestError } from '../../query/errors/errors';
import { at, placed } from '../../query/errors/placed';
import type { Field } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { notFound } from '../../query/source/read-one';
import { hasVersion, staleVersion } from '../../query/source/version';
import type { WriteOptions } from '../../query/source/writable-source';
import { checkKey, findRows, hasKey, keyOf, keyText } from './find-rows';
import { namedTwice } from './relations/nested-children';
import { results } from './results';
import type { Query, Store } from './store';
import type { Found, Key } from './write-steps';

/** One row that a write names. `path` is its position in a bulk write. */
export interface Named {
  readonly path: string;
  readonly key: Key;
}

export function idKey({ state }: Query, id: unknown): Key {
  const key = keyOf(state.contract.id, idValues(state.contract, id));
  checkKey(key, state.settings.timezone);
  return key;
}

/** Identifies the items of a bulk write by `fields`. An item may omit the fields that a nested path fixes. */
export function namedBy(
  { state }: Query,
  fields: readonly Field[],
  inputs: readonly Row[],
  paths = inputs.map((_, index) => String(index)),
): Named[] {
  const named = inputs.map((input, index) => {
    const key = keyOf(fields, input).filter(
      ({ field, value }) => value !== undefined || !state.parentFields?.includes(field),
    );
    at(paths[index]!, () => checkKey(key, state.settings.timezone));
    return { path: paths[index]!, key };
  });
  refuseRepeats(
    named,
    named.map(({ key }) => keyText(key)),
  );
  return named;
}

export function refuseRepeats(named: readonly Named[], identities: readonly unknown[]): void {
  const seen = new Set();
  const repeated = identities.findIndex((identity) => seen.size === seen.add(identity).size);
  if (repeated >= 0) throw RequestError.invalid(namedTwice.at(named[repeated]!.path));
}

// Locks and reads the named rows. The lock comes first: under REPEATABLE READ, an earlier read would fix a snapshot
// that lacks the last writer's changes.
export async function locate(
  store: Store,
  query: Query,
  named: readonly Named[],
  { versions }: WriteOptions = {},
): Promise<Found[]> {
  if (named.length === 0) return [];
  const keys = named.map(({ key }) => key);
  await store.lock(query.narrowed(hasKey(query, keys)));
  const rows = await findRows(store, query, keys, true);
  if (rows.includes(undefined)) throw placed(notFound(query.state.contract), named[rows.indexOf(undefined)]!.path);
  const found = rows as Found[];
  refuseRepeats(
    named,
    found.map(({ key }) => key),
  );
  if (versions && !hasVersion(versions, (await results(store, query, found))[0]!.version)) throw staleVersion();
  return found;
}
