import { bothScopes, callerCondition, everyRow, resolveScope, type Scope } from './access/row-scope';
import { and, FALSE, TRUE, type Condition } from './conditions/condition';
import { callbackValues, filterCondition, type FilterUse } from './conditions/filter-condition';
import { Filters } from './conditions/filters';
import { namedFilterUse } from './conditions/named-filter-use';
import { readWhere } from './conditions/read-where';
import { shownFilters } from './conditions/shown-filters';
import type { Where } from './conditions/where';
import { DeclarationError, RequestError } from './errors/errors';
import type { Contract, Derivation, Relation, WriteKind } from './fields/contract';
import { chooseSort, selectedPath } from './fields/named-paths';
import { moveTo, start } from './paging/move-to';
import { orderOf, type Sort } from './paging/order';
import type { Paginator, Paging } from './paging/paginator';
import { readerOf, type QueryState } from './query-state';
import { planAggregation, readableAggregation, type Aggregation, type PathName } from './rows/aggregation';
import { countedPath, facetCondition, namedFacet, readableFacets, type Facet } from './rows/facets';
import { refinedPath, type RefineOptions, type RowAt } from './rows/refine';
import { select, type SelectedPath } from './rows/selection';
import { Invalid } from './values/invalid';

/** A validated list request: filters, sorting, pagination and includes. Each method returns a new query. */
export class ListQuery<T> {
  // Truly private, so that nothing which copies or prints a query shows the cursor secret or the request.
  readonly #state: QueryState;

  /** @internal */
  constructor(state: QueryState) {
    this.#state = state;
  }

  /** @internal */
  get state(): QueryState {
    return this.#state;
  }

  /**
   * The filters that a handler must apply if it fetches its own data: the client's filters, the row scope's values, and
   * the conditions that `where` has added.
   */
  get filters(): Filters<T> {
    const { usage } = this.state;
    const { filters, unshown } = shownFilters(this.state, this.scopeOf(this.state.contract));
    if (unshown && usage.isStrict) throw unshown;
    usage.unshown ??= unshown;
    return new Filters(filters);
  }

  /** The client's order, or the declared default. */
  get sorting(): readonly Sort[] {
    return this.state.order.sorts;
  }

  /** The pagination strategy and the requested page, with its `limit` and `offset`. */
  get paginator(): Paginator {
    return this.state.paginator;
  }

  /** The words and phrases of `search`. */
  get search(): readonly string[] {
    return this.state.search;
  }

  /** Adds a condition. It is ANDed with the whole query, so a client's `or` cannot get around it. */
  where(where: Where<T>): ListQuery<T> {
    return this.adding(readWhere(this.state.contract, where, this.state.settings) ?? TRUE);
  }

  /** Switches on a filter that the DTO declares, as a client's `?name=value` would. The value defaults to `true`. */
  filter(name: string, ...given: [value?: unknown]): ListQuery<T> {
    const { contract, settings, context = {}, pending } = this.state;
    const use = namedFilterUse(contract, name, given.length > 0 ? given[0] : true, settings);
    return use.filter.apply
      ? this.with({ pending: [...pending, use] })
      : this.adding(filterCondition(use, settings, context));
  }

  /**
   * Calls the `apply` callback of each filter in use with `target`, such as a query builder. Pass the returned query to
   * the source.
   */
  applyTo(target: unknown): ListQuery<T> {
    const call = (use: FilterUse) =>
      callbackValues(use, this.state.settings).forEach((value) => use.filter.apply!(target as never, value as never));
    this.state.pending.forEach(call);
    return this.with({ pending: [] });
  }

  /** Replaces the order, and returns to the first page. Code can sort by any field: `orderBy('-born_on', 'name')`. */
  orderBy(...sorts: (PathName<T> | `-${PathName<T>}`)[]): ListQuery<T> {
    const { contract, paginator } = this.state;
    const order = orderOf(
      contract,
      sorts.map((sort) => chooseSort(contract, sort)),
    );
    return this.with({ order, paginator: start(paginator.strategy, paginator.limit) });
  }

  /** Adds relations to the rows, as `include=` does. */
  include(...paths: PathName<T>[]): ListQuery<T> {
    return this.picking(paths.map((path) => selectedPath(this.state.contract, path, false)));
  }

  /**
   * Includes a to-many relation, and chooses the children that each row gets. The rows themselves are not filtered.
   *
   * @example
   * ```ts
   * query.refine('visits', { where: { cost: { gt: 100 } }, orderBy: ['-cost'], limit: 2 });
   * ```
   */
  refine<Path extends PathName<T>>(path: Path, options: RefineOptions<RowAt<T, Path>>): ListQuery<T> {
    return this.picking([refinedPath(this.state.contract, path, options, this.state.settings)]);
  }

  /** Narrows the rows to some fields, or adds to those that the client chose, as `fields=` does. */
  fields(...paths: PathName<T>[]): ListQuery<T> {
    return this.picking(paths.map((path) => selectedPath(this.state.contract, path, true)));
  }

  /** Moves to a page, an offset or a cursor, or else to the start. `maxLimit` does not apply here, only to clients. */
  paginate(paging: Paging): ListQuery<T> {
    const { paginator, order, settings } = this.state;
    const { page = 1, offset = 0, limit = paginator.limit } = paging;
    for (const [name, value, least] of [
      ['page', page, 1],
      ['offset', offset, 0],
      ['limit', limit, 1],
    ] as const) {
      if (!Number.isSafeInteger(value) || value < least)
        throw RequestError.invalid(new Invalid('out_of_range', `must be an integer from ${least}`).at(name));
    }
    const moved = moveTo(paging, limit, paginator.strategy, order.keys, settings.cursorSecrets);
    if (moved instanceof Invalid) throw RequestError.invalid(moved.at('cursor'));
    if (limit <= settings.maxLimit) return this.with({ paginator: moved });
    return this.with({
      paginator: moved,
      settings: { ...settings, limits: { ...settings.limits, responseBytes: Infinity } },
    });
  }

  /** Adds aggregates over all matching rows to the page and to its response. */
  withAggregates(aggregation: Aggregation<T>): ListQuery<T> {
    const plan = planAggregation(this.state.contract, aggregation as Aggregation);
    return this.with({ aggregation: readableAggregation(plan, readerOf(this.state)) });
  }

  /** Adds declared facets to the page, as `facets=` does. Those that the caller may not read are left out. */
  withFacets(...names: string[]): ListQuery<T> {
    const { contract, facets = [] } = this.state;
    const added = [...new Set(names)].filter((name) => !facets.some((facet) => facet.name === name));
    if (added.length === 0) return this;
    return this.with({ facets: [...facets, ...added.map((name) => namedFacet(contract, name))] });
  }

  /** Includes soft-deleted rows, or with `'only'` lists nothing else. It does not affect related rows. */
  withDeleted(which: 'include' | 'only' = 'include'): ListQuery<T> {
    return this.with({ deleted: which });
  }

  /**
   * Turns off every `@RowScope`, for jobs and other code that may see all rows. If the query has no `context`, it also
   * reads fields that have an `authorize` rule.
   */
  unscoped(): ListQuery<T> {
    const query = this.with({ scopes: false });
    return this.state.context ? query : query.picking([]);
  }

  /** @internal The rows of a DTO that this query's caller may reach. */
  scopeOf(contract: Contract): Scope {
    const { scopes, writes } = this.state;
    let scope = scopes === false || contract.rowScopes.length === 0 ? everyRow : scopes.get(contract);
    if (!scope) (scopes as Map<Contract, Scope>).set(contract, (scope = this.resolve(contract, contract.rowScopes)));
    return writes && contract === this.state.contract ? bothScopes(scope, this.writeScope(writes)) : scope;
  }

  /** @internal The row scope that applies only to one kind of write. */
  writeScope(kind: WriteKind): Scope {
    const { contract, scopes } = this.state;
    if (scopes === false || contract.writeScopes.length === 0) return everyRow;
    const rowScopes = contract.writeScopes.filter(({ on }) => on.includes(kind)).map(({ scope }) => scope);
    return rowScopes.length > 0 ? this.resolve(contract, rowScopes) : everyRow;
  }

  /** @internal Whether the caller has a scope on each of the relations. If not, fields derived from them are empty. */
  reaches(relations: readonly Relation[]): boolean {
    try {
      for (const { target } of relations) this.scopeOf(target);
      return true;
    } catch (error) {
      if (error instanceof RequestError && (error.status === 401 || error.status === 403)) return false;
      throw error;
    }
  }

  /** @internal What a related row must pass to count for a `count` or `exists` field. */
  countedBy({ relation, where }: Extract<Derivation, { relation: Relation }>): Condition {
    const { context = {}, settings } = this.state;
    return where ? callerCondition(relation.target, where, context, settings) : TRUE;
  }

  /** @internal Everything that a row must pass, for a source to run. */
  get condition(): Condition {
    const { contract, condition, pending, usage, missing } = this.state;
    usage.hasRun = true;
    if (pending[0]) {
      const where = `${contract.name}.${pending[0].filter.name}`;
      throw new DeclarationError(
        where,
        "the filter's apply callback was never run",
        'Give the source the result of query.applyTo(target)',
      );
    }
    return and([this.scopeOf(contract).condition, condition, missing?.length ? FALSE : TRUE]);
  }

  /** @internal The counts that a source must make beside the page. */
  get facetPlans(): readonly Facet[] {
    const { facets, client, settings } = this.state;
    if (!facets) return [];
    // The limit may be Infinity, which SQL cannot express.
    const limit = Math.min(settings.limits.facetValues, 2 ** 31 - 1);
    return readableFacets(facets, readerOf(this.state)).map(({ name, path }) => ({
      name,
      path: countedPath(path),
      condition: facetCondition(path, this.condition, client),
      limit,
    }));
  }

  /** @internal */
  narrowed(condition: Condition): ListQuery<T> {
    return this.with({ condition: and([this.state.condition, condition]) });
  }

  /** @internal */
  with(changes: Partial<QueryState>): ListQuery<T> {
    return new ListQuery({ ...this.state, ...changes });
  }

  private adding(condition: Condition): ListQuery<T> {
    return this.narrowed(condition).with({ added: [...this.state.added, condition] });
  }

  private resolve(contract: Contract, rowScopes: Contract['rowScopes']): Scope {
    const { context, settings } = this.state;
    if (context) return resolveScope(contract, context, settings, rowScopes);
    const fix = 'Pass { context }, or call unscoped()';
    throw new DeclarationError(contract.name, 'it has a @RowScope, and this query has no context', fix);
  }

  /** @internal */
  picking(added: readonly SelectedPath[]): ListQuery<T> {
    const { contract, mode } = this.state;
    const picks = [...this.state.picks, ...added];
    return this.with({ picks, selection: select(contract, mode, picks, readerOf(this.state)) });
  }
}
