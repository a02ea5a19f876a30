import type { Quantifier } from '../query/conditions/condition';
import type { Issue } from '../query/errors/errors';

/** A test of one filter, as the client wrote it. Nothing in it is trusted yet. */
export interface FieldTerm {
  readonly kind: 'field';
  /** A filter's name, after any relations, joined by dots. */
  readonly path: string;
  /** One of our operators. @default the filter's first */
  readonly operator?: string | undefined;
  /** Takes the filter's first operator if it does not allow `operator`, so that a bare name also suits an alias. */
  readonly orFirst?: boolean;
  /** The items of a list. For an operator that takes one value they are alternatives. */
  readonly values: readonly string[];
  /** Splits each value further, if the operator turns out to take a list. Its items are taken as `literal`. */
  readonly split?: ((value: string) => string[]) | undefined;
  /** Keeps empty values, which otherwise count as not sent. An empty `values` then matches no row. */
  readonly literal?: boolean;
  /** `complement` asks for all other rows; `sql` leaves out those where the field is NULL. */
  readonly negation?: 'complement' | 'sql' | undefined;
  /** Whether text operators match case. @default the filter's own setting */
  readonly exactCase?: boolean | undefined;
  /** Whether an unknown name may be someone else's parameter, to be ignored unless `strict` is on. */
  readonly optional?: boolean;
  /** The `property` of this term's validation errors. @default the path */
  readonly property?: string;
}

/** A filter as the client wrote it: one test, a combination of terms, or a test of a relation's rows. */
export type FilterTerm =
  | FieldTerm
  | { readonly kind: 'and' | 'or'; readonly terms: readonly FilterTerm[] }
  | { readonly kind: 'not'; readonly term: FilterTerm }
  /** The inner term's paths start at the related DTO. */
  | { readonly kind: Quantifier; readonly path: string; readonly term: FilterTerm; readonly property?: string };

/** One sort key, as the client wrote it. */
export interface SortTerm {
  /** The name of a sort, after any relations, joined by dots. */
  readonly field: string;
  /** `asc` or `desc`, in any case. @default the field's declared direction, or else `otherwise` */
  readonly direction?: string | undefined;
  /** The direction if neither the client nor the field gives one. @default 'asc' */
  readonly otherwise?: 'asc' | 'desc' | undefined;
}

/** A value and the query parameter that it came from. */
export interface Sent<Value> {
  /** The parameter's name, which validation errors report. */
  readonly property: string;
  readonly value: Value;
}

/** What a client asks of the included children of one relation. */
export interface RefinementTerms {
  /** The relation's name, after any that lead to it, joined by dots. */
  readonly path: string;
  /** One of its parameters, for the errors that are about all of them. */
  readonly property: string;
  /** The filters, which are ANDed. Their paths start at the related DTO. */
  readonly filters?: readonly FilterTerm[] | undefined;
  /** The order of the included rows. */
  readonly order?: Sent<readonly SortTerm[]> | undefined;
  /** The most included rows for each parent. */
  readonly limit?: Sent<string> | undefined;
}

/** Everything that a syntax has read from a URL. The module then validates it against the DTO and casts its values. */
export interface Terms {
  /** The filters, which are ANDed. */
  readonly filters?: readonly FilterTerm[];
  /** Words and phrases, each of which must be found. */
  readonly search?: Sent<readonly string[]> | undefined;
  /** Narrows the search to some of the searchable fields. */
  readonly searchIn?: Sent<readonly string[]> | undefined;
  /** The value of `scope`, for a DTO with `@OwnedBy`. */
  readonly scope?: Sent<string> | undefined;
  /** The sort keys, most important first. */
  readonly order?: Sent<readonly SortTerm[]> | undefined;
  /** The paths of the fields to send. */
  readonly fields?: Sent<readonly string[]> | undefined;
  /** The paths of the relations to include. */
  readonly include?: Sent<readonly string[]> | undefined;
  /** The filters, order and limit of included relations. */
  readonly refinements?: readonly RefinementTerms[] | undefined;
  /** The names of the facets to count. */
  readonly facets?: Sent<readonly string[]> | undefined;
  /** The page number. Give at most one of `page`, `offset` and `cursor`, which then sets the pagination strategy. */
  readonly page?: (Sent<string> & { /** Reads a page below 1 as the first. */ readonly clamp?: boolean }) | undefined;
  /** The number of rows to skip. */
  readonly offset?: Sent<string> | undefined;
  /** A cursor from an earlier page. */
  readonly cursor?: Sent<string> | undefined;
  /** The page size. */
  readonly limit?:
    | (Sent<string> & {
        /** Brings it into range instead of refusing it. */ readonly clamp?: boolean;
        /** @default the list's maxLimit */ readonly max?: number;
      })
    | undefined;
  /** Where the page ends, counted like `offset`. It takes the place of `limit`. */
  readonly end?:
    | (Sent<string> & {
        /** Whether that row is in the page. */ readonly included: boolean;
        /** The most rows in the page. @default the list's maxLimit */ readonly max?: number;
      })
    | undefined;
  /** The errors for what the syntax could not read. */
  readonly issues?: readonly Issue[];
}
