import { TRUE, type Condition } from '../../query/conditions/condition';
import { Sql } from '../../query/conditions/sql';
import type { Contract, Derivation, Field, Relation } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import { defaultOrder } from '../../query/paging/order';
import { firstRows, reading } from '../../query/source/partial-reads';
import type { Schema } from '../../query/source/schema';
import { SourceQuery } from '../../query/source/source-query';
import { isPlainObject } from '../../query/values/is-plain-object';

/**
 * The frozen query that a custom source gets. Requests share most parts of a query, so one `order.reverse()` or
 * `conditions.push(…)` would otherwise affect them all.
 */
export class FrozenQuery extends SourceQuery {
  readonly #query: ListQuery<unknown>;
  readonly #schema: Schema;

  constructor(query: ListQuery<unknown>, schema: Schema) {
    super(query, schema);
    this.#query = query;
    this.#schema = schema;
    frozen([TRUE, this.contract, this.selection, this.paginator, this.limits, this.parameters]);
  }

  override get condition(): Condition {
    return frozen(super.condition);
  }

  override get order(): SourceQuery['order'] {
    return frozen(super.order);
  }

  override get afterCursor(): Condition | undefined {
    return frozen(super.afterCursor);
  }

  override get facets(): SourceQuery['facets'] {
    return frozen(super.facets);
  }

  override scopeOf(contract: Contract): Condition {
    return frozen(super.scopeOf(contract));
  }

  override countedBy(derivation: Extract<Derivation, { relation: Relation }>): Condition {
    return frozen(super.countedBy(derivation));
  }

  override selecting(fields: readonly Field[], limit: number): SourceQuery {
    return new FrozenQuery(firstRows(reading(this.#query, fields), limit), this.#schema);
  }
}

/** These properties hold objects that the app passed to a decorator, which must not be frozen. */
const OWNED_BY_APP = new Set([
  'authorize',
  'constraints',
  'modes',
  'operators',
  'pagination',
  'readRule',
  'rules',
  'swagger',
  'writeRule',
  'writeScopes',
]);

const done = new WeakSet<object>();

/** Freezes a part of a query, with all that it leads to. */
export function frozen<Part>(part: Part): Part {
  if (typeof part !== 'object' || part === null || done.has(part)) return part;
  done.add(part);
  if (part instanceof Sql) {
    // The bound values are the app's own.
    frozen([Object.values(part.variants), part.values.filter((value) => value instanceof Sql)]);
    Object.freeze(part.values);
  } else if (part instanceof Map) {
    for (const method of ['set', 'delete', 'clear']) Object.defineProperty(part, method, { value: refuse });
    part.forEach(frozen);
  } else if (Array.isArray(part)) {
    part.forEach(frozen);
  } else if (isPlainObject(part)) {
    // The children of a nested DTO may be infinite. Those that a query uses are frozen with the query.
    for (const name of Object.keys(part))
      if (!OWNED_BY_APP.has(name) && !(name === 'children' && part.nested)) frozen(part[name]);
    // `refinementOf` exposes a contract's default order, so freeze that too.
    if ('dto' in part && (part as unknown as Contract).id.length > 0) frozen(defaultOrder(part as unknown as Contract));
  } else {
    return part;
  }
  return Object.freeze(part);
}

function refuse(): never {
  throw new TypeError('A source cannot change its query');
}
