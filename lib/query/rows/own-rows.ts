import { appliedFilter } from '../conditions/filters';
import { DeclarationError, RequestError } from '../errors/errors';
import type { SortKey } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import type { ListQuery } from '../list-query';
import type { PageContent } from '../paging/page-content';
import { Invalid } from '../values/invalid';
import { fromStored } from '../values/stored-value';
import { outputValue, ownValue, valueAt, type Row } from './project';
import type { Selection } from './selection';

/** The content of a page whose rows a handler fetched by reading `query.filters`. */
export function ownRows<T>(
  query: ListQuery<T>,
  rows: readonly object[],
  known: { total?: number; hasMore?: boolean },
): PageContent<T> {
  refuseUnseenConditions(query);
  const { paginator, selection, order, settings } = query.state;
  const { limit, offset } = paginator;
  const counted = paginator.strategy !== 'cursor' && known.total !== undefined;
  const more = known.hasMore ?? (counted ? offset + limit < known.total! : rows.length >= limit);

  const kept = paginator.strategy === 'cursor' && paginator.backward ? rows.slice(-limit) : rows.slice(0, limit);
  const position = (row: object) => order.keys.map((key) => keyOf(key, row));
  return {
    data: kept.map((row) => shape(selection, row) as T),
    more,
    total: settings.count === 'none' ? undefined : known.total,
    edges: paginator.strategy === 'cursor' && kept[0] ? [position(kept[0]), position(kept.at(-1)!)] : undefined,
  };
}

// The handler cannot have applied what `query.filters` does not show, so its rows would be wrong.
function refuseUnseenConditions<T>(query: ListQuery<T>): void {
  const { beyondUses, uses, contract, settings } = query.state;
  const unseen = beyondUses ?? uses.find((use) => !appliedFilter(use, settings.operators))?.filter.name;
  if (unseen !== undefined) {
    throw RequestError.invalid(
      new Invalid('not_supported', 'offers alternatives, but this list can only combine conditions with "and"').at(
        unseen,
      ),
    );
  }
  if (!query.scopeOf(contract).plain) {
    throw new DeclarationError(
      contract.name,
      'query.filters cannot show its RowScope.where',
      'Apply it yourself and pass query.unscoped(), or use a source',
    );
  }
}

function shape({ fields, includes, mode }: Selection, row: object): Row {
  const output: Row = {};
  for (const field of fields) {
    const value = ownValue(field, row);
    if (value !== undefined) output[field.name] = outputValue(field, value, mode);
  }
  for (const { relation, selection } of includes) {
    const related = (row as Row)[relation.name] ?? (row as Row)[relation.from];
    const children = [related ?? []]
      .flat()
      .slice(0, relation.limit)
      .map((child: object) => shape(selection, child));
    output[relation.name] = relation.many ? children : (children[0] ?? null);
  }
  return output;
}

function keyOf(key: SortKey, row: object): string | null {
  const value =
    valueAt(row, nameOf(key).split('.')) ?? valueAt(row, [...key.relations.map(({ from }) => from), ...key.field.from]);
  return value == null ? null : String(fromStored(key.field, value));
}
