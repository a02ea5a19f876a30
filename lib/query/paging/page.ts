import { readError } from '../access/field-rules';
import { markChecked } from '../access/scoped-viewer';
import { DeclarationError } from '../errors/errors';
import type { Direction, SortKey } from '../fields/contract';
import type { ListQuery } from '../list-query';
import { readerOf } from '../query-state';
import { readableFacets, type Facets } from '../rows/facets';
import { hasOutputTransforms, transformMappedRows, transformRows } from '../rows/output-transforms';
import { ownRows } from '../rows/own-rows';
import { reviveDates } from '../rows/revive-dates';
import type { Row } from '../rows/row';
import { encodeCursor, type Cursor } from './cursor';
import { firstDirection } from './order';
import type { PageContent } from './page-content';
import { pageList } from './page-list';
import type { Paging, Position } from './paginator';

/** The URLs of the first, previous, next and last page. A link is absent if there is no such page. */
export type PageLinks = Readonly<Partial<Record<'first' | 'prev' | 'next' | 'last', string>>>;

/** One page of a list: its rows, its pagination data and links to the other pages. Return it from the handler. */
export class Page<T> implements Iterable<T> {
  // Truly private, so that nothing which copies or prints a page shows its settings, among them the cursor secret.
  readonly #query: ListQuery<unknown>;
  readonly #content: PageContent<T>;
  #isDataReady = false;
  #cursors: { next: string | null; previous: string | null } | undefined;

  /** @internal */
  constructor(query: ListQuery<never> | ListQuery<T>, content: PageContent<T>) {
    this.#query = query as ListQuery<unknown>;
    this.#content = content;
  }

  /** @internal */
  get query(): ListQuery<unknown> {
    return this.#query;
  }

  /**
   * Creates a page from rows that the handler fetched itself. Only the DTO's fields are kept. Without `total` or
   * `hasMore`, a full page is assumed to have a next page.
   *
   * @example
   * ```ts
   * const { offset, limit } = query.paginator;
   * return Page.of(query, await search(query.filters, offset, limit), { total });
   * ```
   */
  static of<T>(
    query: ListQuery<T>,
    rows: readonly Partial<T>[],
    known: { total?: number; hasMore?: boolean } = {},
  ): Page<T> {
    return new Page(query, ownRows(query, rows, known));
  }

  /** The rows of this page. */
  get data(): readonly T[] {
    const { data, datesAsText, originals } = this.#content;
    if (!this.#isDataReady && !originals) {
      const { selection } = this.query.state;
      if (datesAsText) reviveDates(selection, data as readonly Row[]);
      markChecked(selection, data as readonly Row[]);
      this.#isDataReady = true;
    }
    return data;
  }

  /** @internal The page to serialize: this page, or a copy with the DTO's output transforms applied. */
  get outgoing(): Page<unknown> {
    const { selection } = this.query.state;
    const { transformed, originals } = this.#content;
    if (transformed || !hasOutputTransforms(selection.contract)) return this;
    const data = originals ? transformMappedRows(selection, this.data, originals) : transformRows(selection, this.data);
    return new Page(this.query, { ...this.#content, data, datesAsText: false, transformed: true });
  }

  /** @internal The same rows, for turning into JSON only. */
  get sent(): readonly unknown[] {
    return this.#content.data;
  }

  /** The number of rows that match, unless counting is off. */
  get total(): number | undefined {
    return this.#content.total;
  }

  /** Whether `total` is an estimate, and not an exact count. */
  get totalIsEstimate(): boolean {
    return this.#content.totalIsEstimate ?? false;
  }

  /** The results of `query.withAggregates`. */
  get aggregates(): unknown {
    return this.#content.aggregates;
  }

  /** The counts of the facets that `facets=` or `query.withFacets` requested. */
  get facets(): Facets | undefined {
    const { state } = this.query;
    if (!state.facets) return undefined;
    const names = readableFacets(state.facets, readerOf(state)).map(({ name }) => name);
    const { facets = [] } = this.#content;
    if (facets.length !== names.length)
      throw new DeclarationError(state.contract.name, 'its source has not counted the facets', 'Use a source that can');
    return Object.fromEntries(names.map((name, at) => [name, facets[at]!]));
  }

  /** The page size. */
  get limit(): number {
    return this.query.paginator.limit;
  }

  /** The number of rows skipped before this page. It is 0 with cursors. */
  get offset(): number {
    return this.query.paginator.offset;
  }

  /** Whether there is a next page. */
  get hasMore(): boolean {
    const { paginator } = this.query;
    return paginator.strategy === 'cursor' && paginator.backward
      ? paginator.position !== undefined
      : this.#content.more;
  }

  /** @internal */
  get hasMoreIsGuessed(): boolean {
    return this.#content.moreIsGuessed ?? false;
  }

  /** The page number, from 1. With cursors, it throws on every page but the first. */
  get page(): number {
    const { paginator } = this.query;
    if (paginator.strategy === 'cursor' && (paginator.position || paginator.backward)) throw this.unnumbered();
    return Math.floor(this.offset / this.limit) + 1;
  }

  /** The number of pages, unless counting is off. */
  get totalPages(): number | undefined {
    return this.total === undefined ? undefined : Math.ceil(this.total / this.limit);
  }

  /** The number of the last page, unless counting is off. It is 1 for an empty list. */
  get lastPage(): number | undefined {
    return this.totalPages === undefined ? undefined : Math.max(this.totalPages, 1);
  }

  /** The number of the previous page, if there is one. For a page past the end, it is the last page. */
  get previousPage(): number | undefined {
    return this.isNumbered && this.page > 1
      ? Math.min(this.page - 1, this.totalIsEstimate ? Infinity : (this.lastPage ?? Infinity))
      : undefined;
  }

  /** The number of the next page, if there is one. A cursor list has none. */
  get nextPage(): number | undefined {
    return this.isNumbered && this.hasMore ? this.page + 1 : undefined;
  }

  /** The cursor of the next page, or `null`. */
  get nextCursor(): string | null {
    return this.neighbours().next;
  }

  /**
   * @internal The query for the next page, if there is one. Unlike a shortened cursor, it works even if the last row
   * has changed.
   */
  get following(): ListQuery<unknown> | undefined {
    const { limit } = this;
    const position = this.#content.edges?.[1];
    if (!this.hasMore) return undefined;
    return this.query.with({
      paginator: { strategy: 'cursor', limit, offset: 0, cursor: undefined, position, backward: false },
    });
  }

  /** @internal The sort keys of the last row of a cursor page. */
  get lastPosition(): Position | undefined {
    return this.#content.edges?.[1];
  }

  /** The cursor of the previous page, or `null`. */
  get previousCursor(): string | null {
    return this.neighbours().previous;
  }

  /** The URLs of the first, previous, next and last page. */
  get links(): PageLinks {
    const places = this.places();
    const links: Record<string, string> = {};
    for (const name of ['first', 'prev', 'next', 'last'] as const) {
      const paging = places[name];
      if (paging) links[name] = this.query.state.origin.url({ paging });
    }
    return links;
  }

  /** Page numbers for a pager, with `null` for each gap: `[1, null, 4, 5, 6, null, 10]`. A cursor list has none. */
  pageList(size = 7): (number | null)[] {
    if (!this.isNumbered) return [];
    return pageList(this.page, this.lastPage ?? this.nextPage ?? this.page, size);
  }

  /** The request's URL for another page number. It throws on a cursor list; use `links` there. */
  pageUrl(page: number): string {
    if (!this.isNumbered) throw this.unnumbered();
    return this.query.state.origin.url({ paging: this.numbered(page) });
  }

  /** The URL of the first page, sorted by a field. The direction defaults to the one that the sort declares. */
  sortUrl(field: string, direction?: Direction): string {
    const { origin, contract } = this.query.state;
    return origin.url({ sorts: [{ field, direction: direction ?? firstDirection(contract, field) }] });
  }

  /** The direction, if the rows are sorted by this field first. */
  sortDirection(field: string): Direction | undefined {
    const [first] = this.query.sorting;
    return first?.field === field ? first.direction : undefined;
  }

  /**
   * The URL for a sortable table header. It sorts by the field, or reverses the direction if that is the current sort.
   */
  toggleSortUrl(field: string): string {
    const current = this.sortDirection(field);
    return this.sortUrl(field, current && (current === 'asc' ? 'desc' : 'asc'));
  }

  /**
   * Returns the same page with each row replaced. The new rows are sent as they are, except that a value which the
   * callback left unchanged still gets its output transform.
   */
  map<Other>(change: (row: T, index: number) => Other): Page<Other> {
    return new Page(this.query as ListQuery<Other>, {
      ...this.#content,
      data: this.data.map(change),
      originals: this.#content.originals ?? this.data,
    });
  }

  [Symbol.iterator](): Iterator<T> {
    return this.data[Symbol.iterator]();
  }

  /** The response body. */
  toJSON(): unknown {
    return this.query.state.origin.write(this).body;
  }

  private get isNumbered(): boolean {
    return this.query.paginator.strategy !== 'cursor';
  }

  private unnumbered(): DeclarationError {
    const fix = "Use the page's links, or the page strategy";
    return new DeclarationError(this.query.state.contract.name, 'a cursor list has no page numbers', fix);
  }

  private places(): Record<keyof PageLinks, Paging | undefined> {
    const { limit, offset, lastPage, previousPage } = this;
    const { strategy } = this.query.paginator;
    if (strategy === 'cursor') {
      const to = (cursor: string | null) => (cursor === null ? undefined : { cursor, limit });
      const last = to(this.cursorAt({ position: undefined, backward: true }));
      return { first: { cursor: undefined, limit }, prev: to(this.previousCursor), next: to(this.nextCursor), last };
    }
    const lastIsReachable =
      lastPage && !this.totalIsEstimate && (lastPage - 1) * limit <= this.query.state.settings.limits.offset;
    const last = lastIsReachable ? this.numbered(lastPage) : undefined;
    const prev =
      strategy === 'page'
        ? previousPage && this.numbered(previousPage)
        : offset && { offset: Math.max(offset - limit, 0), limit };
    const next = strategy === 'page' ? this.numbered(this.page + 1) : { offset: offset + limit, limit };
    return { first: this.numbered(1), prev: prev || undefined, next: this.hasMore ? next : undefined, last };
  }

  private numbered(page: number): Paging {
    const { strategy, limit } = this.query.paginator;
    return strategy === 'offset' ? { offset: (page - 1) * limit, limit } : { page, limit };
  }

  private neighbours(): { next: string | null; previous: string | null } {
    const { paginator } = this.query;
    if (paginator.strategy !== 'cursor') return { next: null, previous: null };
    // An empty page has no first or last row. Its cursors then lead to an end of the list, which needs no position.
    const [first, last] = this.#content.edges ?? [];
    const hasPrevious = paginator.backward ? this.#content.more : paginator.position !== undefined;
    return (this.#cursors ??= {
      next: this.hasMore ? this.cursorAt({ position: last, backward: false }) : null,
      previous: hasPrevious ? this.cursorAt({ position: first, backward: true }) : null,
    });
  }

  private cursorAt(cursor: Cursor): string {
    const { order, settings, contract } = this.query.state;
    // A cursor reveals the values of its sort keys, and code can sort by a field that the caller may not read.
    const refused = order.keys.map(({ field }) => readError(field, readerOf(this.query.state))).find(Boolean);
    if (refused) throw refused;
    const mayShorten = ({ relations, field }: SortKey) =>
      !this.#content.needsWholeKeys &&
      field.type === 'string' &&
      (relations.length > 0 || !contract.id.includes(field));
    return encodeCursor(cursor, order.keys, settings.cursorSecrets, mayShorten);
  }
}
