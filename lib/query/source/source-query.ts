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
 * What a source is asked for. Everything in it has been checked, and nothing in it can be changed. Values are in their
 * canonical form, and fields lead to the store's own names by `from`.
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

  /** Skip `offset` rows, and read `limit` of them and one more. */
  get paginator(): Paginator {
    return this.#query.state.paginator;
  }

  /** What a row must also pass to lie beyond the cursor, if there is one. It does not count for the total. */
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

  /** Whether soft-deleted rows of the DTO itself are left out, listed too, or listed alone. Related ones are always left out. */
  get deleted(): 'exclude' | 'include' | 'only' {
    return this.#query.state.deleted;
  }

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

  /** For a request that only reads, tells whether nobody waits for the rows any more. */
  get hasClientLeft(): (() => boolean) | undefined {
    return this.#query.state.usage.hasClientLeft;
  }

  /** What a related row must pass for this caller to see it. It throws the 401 or 403 of a caller who may see none. */
  scopeOf(contract: Contract): Condition {
    return this.#query.scopeOf(contract).condition;
  }

  /** Whether the caller has a scope on each of some relations. A derived field is empty where not. */
  reaches(relations: readonly Relation[]): boolean {
    return this.#query.reaches(relations);
  }

  /** What a related row must pass, besides its scope, to count for a `count` or `exists` field. */
  countedBy(derivation: Extract<Derivation, { relation: Relation }>): Condition {
    return this.#query.countedBy(derivation);
  }

  /** The query for some fields of the first of the same rows, with no count. */
  selecting(fields: readonly Field[], limit: number): SourceQuery {
    return new SourceQuery(firstRows(reading(this.#query, fields), limit), this.#schema);
  }

  private withParents(condition: Condition): Condition {
    const query = this.#query;
    if (!query.state.parentFields || !this.#schema) return condition;
    return and([condition, ...parentConditions(query, this.#schema.references(this.contract))]);
  }
}
