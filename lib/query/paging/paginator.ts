/** Which rows of the ordered result are wanted. */
export type Paginator =
  | { readonly strategy: 'page'; readonly limit: number; readonly offset: number; readonly page: number }
  | { readonly strategy: 'offset'; readonly limit: number; readonly offset: number }
  | {
      readonly strategy: 'cursor';
      readonly limit: number;
      readonly offset: 0;
      /** The token as it was sent. */
      readonly cursor: string | undefined;
      /** The sort keys, as text, of the row next to the page; the id comes last. Absent at either end of the list. */
      readonly position: Position | undefined;
      /** Whether the page lies before `position` rather than after it. */
      readonly backward: boolean;
      /** @internal For each long key that `position` has only the beginning of, the digest of the whole. */
      readonly digests?: readonly (string | null)[] | undefined;
    };

/** A row's sort keys at the source's full precision. */
export type Position = readonly (string | null)[];

/** A place to page to. */
export interface Paging {
  readonly page?: number;
  readonly offset?: number;
  /** `undefined` is the start. */
  readonly cursor?: string | undefined;
  readonly limit?: number;
}
