import { comparison } from '../query/conditions/comparison';
import { some } from '../query/conditions/condition';
import { RequestError } from '../query/errors/errors';
import type { ListQuery } from '../query/list-query';
import { keyDigest } from '../query/paging/cursor';
import { start } from '../query/paging/move-to';
import type { Position } from '../query/paging/paginator';
import type { Source } from '../query/source/source';
import { Invalid } from '../query/values/invalid';

type Query = ListQuery<unknown>;

const lostPlace = new Invalid('invalid_cursor', 'follows a row that has changed since; start again without it');

/** Whether the query's cursor holds only the beginning of a long sort key. */
export function isShortened({ paginator }: Query): boolean {
  return paginator.strategy === 'cursor' && paginator.digests !== undefined;
}

/**
 * Restores a cursor's truncated sort keys from the row that the cursor was made for. If that row has changed or is
 * gone, the truncated key marks the same place, unless another row's key has the same prefix.
 *
 * @param positionOf returns the full position of the row whose id is in `at`.
 */
export async function withWholePosition(
  query: Query,
  source: Pick<Source, 'list'>,
  positionOf: (probe: Query, at: Position) => Promise<Position | undefined>,
): Promise<Query> {
  const { paginator, selection, settings, order } = query.state;
  if (paginator.strategy !== 'cursor') return query;
  const { position = [], digests = [] } = paginator;
  const probe = query.with({
    paginator: start('cursor', 1),
    selection: { ...selection, fields: [], includes: [] },
    settings: { ...settings, count: 'none' },
    aggregation: undefined,
    facets: undefined,
  });
  const at = (whole: Position) => query.with({ paginator: { ...paginator, position: whole, digests: undefined } });

  const stored = await positionOf(probe, position);
  if (stored && digests.every((digest, index) => digest === null || digest === keyDigest(stored[index] ?? '')))
    return at(position.map((value, index) => (digests[index] ? stored[index]! : value)));

  const first = digests.findIndex((digest) => digest !== null);
  const { relations, field } = order.keys[first]!;
  const alike = await source.list(
    probe.narrowed(some(relations, comparison(field, 'starts_with', [position[first]!]))),
  );
  if (alike.data.length === 0) return at(position);
  throw RequestError.invalid(lostPlace.at(settings.parameters.cursor || 'cursor'));
}
