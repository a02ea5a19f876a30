/** The requested page of a list. Testing `strategy` narrows its type. */
export type Paginator =
  | { readonly strategy: 'page'; readonly limit: number; readonly offset: number; readonly page: number }
  | { readonly strategy: 'offset'; readonly limit: number; readonly offset: number }
  | {
      readonly strategy: 'cursor';
      readonly limit: number;
      readonly offset: 0;
      /** The token as it was sent. */
      readonly cursor: string | undefined;
      /**
       * The sort keys, as text, of the row that the page starts after, with the id last. Absent at either end of the
       * list.
       */
      readonly position: Position | undefined;
      /** Whether the page lies before `position` rather than after it. */
      readonly backward: boolean;
      /** @internal For each key that is shortened in `position`, the digest of its full value. */
      readonly digests?: readonly (string | null)[] | undefined;
    };

/** A row's sort keys at the source's full precision. */
export type Position = readonly (string | null)[];

/** The page that `query.paginate` moves to. Give one of `page`, `offset` and `cursor`. */
export interface Paging {
  /** The page number, from 1. */
  readonly page?: number;
  /** The number of rows to skip. */
  readonly offset?: number;
  /** A cursor from an earlier page. An explicit `undefined` starts paging by cursor from the beginning. */
  readonly cursor?: string | undefined;
  /** The page size. It stays as it is if you leave it out. */
  readonly limit?: number;
}
