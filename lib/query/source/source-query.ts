import type { RequestContext } from '../access/request-context';
import { and, type Condition } from '../conditions/condition';
import type { Contract, Derivation, Field, Relation, SortKey } from '../fields/contract';
import type { Limits } from '../limits/limits';
import type { ListQuery } from '../list-query';
import { checkPosition } from '../paging/cursor';
import { reversed } from '../paging/order';
import type { CountMode, ParameterName } from '../paging/paginate-options';
import type { Paginator } from '../paging/paginator';
import type { Facet } from '../rows/facets';
import type { Selection } from '../rows/selection';
import { afterPosition } from './after-position';
import { parentConditions } from './parents';
import { firstRows, reading } from './partial-reads';
import type { Schema } from './schema';

/**
 * The validated, read-only query that a custom source runs. Its values are in their canonical form (see `Scalar`), and
 * each field's `from` gives the field's name in the store.
 */
export class SourceQuery {
  readonly #query: ListQuery<unknown>;
  readonly #schema: Schema | undefined;
  #condition: Condition | undefined;

  /** @internal */
  constructor(query: ListQuery<unknown>, schema: Schema | undefined) {
    this.#query = query;
    this.#schema = schema;
  }

  /** The DTO. */
  get contract(): Contract {
    return this.#query.state.contract;
  }

  /** Everything that a row must pass: the client's filters, what code has added, and the caller's row scope. */
  get condition(): Condition {
    return (this.#condition ??= this.withParents(this.#query.condition));
  }

  /** The order to read in. It ends with the id, and is already reversed for a cursor that goes backwards. */
  get order(): readonly SortKey[] {
    const { order, paginator } = this.#query.state;
    return paginator.strategy === 'cursor' && paginator.backward ? reversed(order.keys) : order.keys;
  }

  /**
   * The requested page. Skip `offset` rows and read `limit` + 1 rows; the extra row tells whether there is a next page.
   */
  get paginator(): Paginator {
    return this.#query.state.paginator;
  }

  /** The condition that a row comes after the cursor, if there is one. Apply it to the page, but not to the total. */
  get afterCursor(): Condition | undefined {
    const { paginator, order, parameters } = this;
    if (paginator.strategy !== 'cursor' || !paginator.position) return undefined;
    const shapes = order.map(({ field }) => field);
    checkPosition(paginator.position, shapes, parameters.cursor || 'cursor');
    return afterPosition(order, paginator.position);
  }

  /** The fields and the relations that each row holds. */
  get selection(): Selection {
    return this.#query.state.selection;
  }

  /** Whether to count all the rows that pass `condition`. An exact count also serves for `estimated`. */
  get count(): CountMode {
    return this.#query.state.settings.count;
  }

  /**
   * Whether soft-deleted rows of the DTO itself are left out, listed too, or listed alone. Soft-deleted related rows
   * are always left out.
   */
  get deleted(): 'exclude' | 'include' | 'only' {
    return this.#query.state.deleted;
  }

  /** The facets to count beside the page. */
  get facets(): readonly Facet[] {
    return this.#query.facetPlans.map((facet) => ({ ...facet, condition: this.withParents(facet.condition) }));
  }

  /** The fields that tell the query's rows apart: the id, and for nested children also their parent's key. */
  get key(): readonly Field[] {
    const { contract, keyFields } = this.#query.state;
    return keyFields ? [...new Set([...contract.id, ...keyFields])] : contract.id;
  }

  /** The caller, for the callback of a computed field. */
  get context(): RequestContext {
    return this.#query.state.context ?? {};
  }

  /** The request limits that apply to this query. */
  get limits(): Required<Limits> {
    return this.#query.state.settings.limits;
  }

  /** The names of the request's parameters, for errors. */
  get parameters(): Readonly<Record<ParameterName, string | false>> {
    return this.#query.state.settings.parameters;
  }

  /** The parameter to name when the store refuses one of the query's values, and does not say which. */
  get likelyParameter(): string {
    const { uses, beyondUses, search, paginator } = this.#query.state;
    const { cursor, filter, search: searchName } = this.parameters;
    const suspects = new Set([
      ...uses.map((use) => [...use.relations, use.filter].map(({ name }) => name).join('.')),
      ...[
        beyondUses,
        search.length > 0 && searchName,
        paginator.strategy === 'cursor' && paginator.position && cursor,
      ].filter((name) => typeof name === 'string'),
    ]);
    return suspects.size === 1 ? [...suspects][0]! : filter || 'filter';
  }

  /** How long one read may take, in milliseconds. */
  get timeout(): number {
    return this.#query.state.settings.statementTimeout;
  }

  /** Whether the app wants statements prepared once and kept. It changes no result. */
  get prepare(): boolean {
    return this.#query.state.settings.prepare;
  }

  /** A function that tells whether the client has disconnected. Only requests that do not write have one. */
  get hasClientLeft(): (() => boolean) | undefined {
    return this.#query.state.usage.hasClientLeft;
  }

  /** The caller's row scope on a related DTO. Throws a 401 or 403 if the caller has no scope on it. */
  scopeOf(contract: Contract): Condition {
    return this.#query.scopeOf(contract).condition;
  }

  /** Whether the caller has a scope on each of the relations. If not, a field derived from them is empty. */
  reaches(relations: readonly Relation[]): boolean {
    return this.#query.reaches(relations);
  }

  /** What a related row must pass, besides its scope, to count for a `count` or `exists` field. */
  countedBy(derivation: Extract<Derivation, { relation: Relation }>): Condition {
    return this.#query.countedBy(derivation);
  }

  /** Returns a query for some fields of the first `limit` matching rows, without a count. */
  selecting(fields: readonly Field[], limit: number): SourceQuery {
    return new SourceQuery(firstRows(reading(this.#query, fields), limit), this.#schema);
  }

  private withParents(condition: Condition): Condition {
    const query = this.#query;
    if (!query.state.parentFields || !this.#schema) return condition;
    return and([condition, ...parentConditions(query, this.#schema.references(this.contract))]);
  }
}
