import { ScopedViewer } from '../access/scoped-viewer';
import { appliedFilter } from '../conditions/filters';
import { shownFilters } from '../conditions/shown-filters';
import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract, SortKey } from '../fields/contract';
import type { ListQuery } from '../list-query';
import { badCursor } from '../paging/cursor';
import type { PageContent } from '../paging/page-content';
import { Invalid } from '../values/invalid';
import { fromStored } from '../values/stored-value';
import { ownFieldValue, ownValue } from './own-value';
import type { Selection } from './selection';
import { shapeOwnRow } from './shape-own-row';
import { unrefinedError } from './unrefined-error';

/** The content of a page whose rows a handler fetched by reading `query.filters`. */
export function ownRows<T>(
  query: ListQuery<T>,
  rows: readonly object[],
  known: { total?: number; hasMore?: boolean },
): PageContent<T> {
  refuseUnseenConditions(query);
  refuseFacets(query);
  refuseRefinements(query.state.selection);
  const { paginator, selection, order, settings, missing } = query.state;
  if (missing?.length) return { data: [], more: false, total: settings.count === 'none' ? undefined : 0 };
  const { limit, offset } = paginator;
  const counted = paginator.strategy !== 'cursor' && known.total !== undefined;
  const more = known.hasMore ?? (counted ? offset + limit < known.total! : rows.length >= limit);

  const kept = paginator.strategy === 'cursor' && paginator.backward ? rows.slice(-limit) : rows.slice(0, limit);
  const position = (row: object) => order.keys.map((key) => keyOf(selection.contract, key, row));
  const viewer = new ScopedViewer(query.state.context?.identity, (contract) => query.scopeOf(contract));
  return {
    data: kept.map((row) => shapeOwnRow(selection, row, viewer) as T),
    transformed: true,
    needsWholeKeys: true,
    more,
    moreIsGuessed: known.hasMore === undefined && !counted,
    total: settings.count === 'none' ? undefined : known.total,
    edges: paginator.strategy === 'cursor' && kept[0] ? [position(kept[0]), position(kept.at(-1)!)] : undefined,
  };
}

// The handler cannot have applied what `query.filters` does not show, so its rows would be wrong.
function refuseUnseenConditions<T>(query: ListQuery<T>): void {
  const { beyondUses, uses, pending, paginator, contract, settings } = query.state;
  if (paginator.strategy === 'cursor' && paginator.digests)
    throw RequestError.invalid(badCursor.at(settings.parameters.cursor || 'cursor'));
  const unseen = beyondUses ?? uses.find((use) => !appliedFilter(use, settings.operators))?.filter.name;
  if (unseen !== undefined) {
    throw RequestError.invalid(
      new Invalid('not_supported', 'offers alternatives, but this list can only combine conditions with "and"').at(
        unseen,
      ),
    );
  }
  const { unshown } = shownFilters(query.state, query.scopeOf(contract));
  if (unshown) throw unshown;
  const uncalled = pending.find((use) => !uses.includes(use));
  if (uncalled) {
    const where = `${contract.name}.${uncalled.filter.name}`;
    throw new DeclarationError(
      where,
      "the filter's apply callback was never run",
      'Pass the result of query.applyTo(target)',
    );
  }
  // Clears a deferred error: the handler may have read `filters` before it called `unscoped()`.
  query.state.usage.hasRun = true;
}

function refuseFacets<T>({ state: { facets, contract } }: ListQuery<T>): void {
  if (!facets) return;
  const parameter = facets.find((facet) => facet.parameter)?.parameter;
  if (parameter)
    throw RequestError.invalid(new Invalid('not_supported', 'cannot be counted on this list').at(parameter));
  throw new DeclarationError(contract.name, 'Page.of cannot count facets', 'Remove withFacets(), or use a source');
}

function refuseRefinements({ contract, includes }: Selection): void {
  for (const { relation, selection, refinement } of includes) {
    if (refinement) throw unrefinedError(contract, relation, refinement);
    refuseRefinements(selection);
  }
}

function keyOf(root: Contract, key: SortKey, row: object): string | null {
  let contract = root;
  let holder: unknown = row;
  for (const relation of key.relations) {
    holder = holder && ownValue(contract, relation, holder);
    contract = relation.target;
  }
  const value = holder ? ownFieldValue(contract, key.field, holder) : null;
  return value == null ? null : String(fromStored(key.field, value));
}
