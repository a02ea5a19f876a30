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
  /** Keeps empty values, which otherwise count as not sent, and lets no values match no row. */
  readonly literal?: boolean;
  /** `complement` asks for all other rows; `sql` leaves out those where the field is NULL. */
  readonly negation?: 'complement' | 'sql' | undefined;
  /** @default the filter's own setting */
  readonly exactCase?: boolean | undefined;
  /** Whether an unknown name may be someone else's parameter, to be ignored unless `strict` is on. */
  readonly optional?: boolean;
  /** The `property` of its faults. @default the path */
  readonly property?: string;
}

export type FilterTerm =
  | FieldTerm
  | { readonly kind: 'and' | 'or'; readonly terms: readonly FilterTerm[] }
  | { readonly kind: 'not'; readonly term: FilterTerm }
  /** The inner term's paths start at the related DTO. */
  | { readonly kind: Quantifier; readonly path: string; readonly term: FilterTerm; readonly property?: string };

/** One sort key, as the client wrote it. */
export interface SortTerm {
  readonly field: string;
  /** `asc` or `desc`, in any case. @default the field's declared direction, or else `otherwise` */
  readonly direction?: string | undefined;
  /** @default 'asc' */
  readonly otherwise?: 'asc' | 'desc' | undefined;
}

/** A value and the parameter that it came from, which its faults name. */
export interface Sent<Value> {
  readonly property: string;
  readonly value: Value;
}

/** What a client asks of the included children of one relation. */
export interface RefinementTerms {
  /** The relation's name, after any that lead to it, joined by dots. */
  readonly path: string;
  /** One of its parameters, for the errors that are about all of them. */
  readonly property: string;
  /** ANDed. Their paths start at the related DTO. */
  readonly filters?: readonly FilterTerm[] | undefined;
  readonly order?: Sent<readonly SortTerm[]> | undefined;
  readonly limit?: Sent<string> | undefined;
}

/** All that a syntax read from a URL. One shared step checks it against the DTO and casts its values. */
export interface Terms {
  /** ANDed. */
  readonly filters?: readonly FilterTerm[];
  /** Words and phrases, each of which must be found. */
  readonly search?: Sent<readonly string[]> | undefined;
  /** Narrows the search to some of the searchable fields. */
  readonly searchIn?: Sent<readonly string[]> | undefined;
  readonly scope?: Sent<string> | undefined;
  readonly order?: Sent<readonly SortTerm[]> | undefined;
  readonly fields?: Sent<readonly string[]> | undefined;
  readonly include?: Sent<readonly string[]> | undefined;
  readonly refinements?: readonly RefinementTerms[] | undefined;
  /** The names of the facets to count. */
  readonly facets?: Sent<readonly string[]> | undefined;
  /** At most one of `page`, `offset` and `cursor`. It sets the strategy; with none the list's own applies. */
  readonly page?: (Sent<string> & { /** Reads a page below 1 as the first. */ readonly clamp?: boolean }) | undefined;
  readonly offset?: Sent<string> | undefined;
  readonly cursor?: Sent<string> | undefined;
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
  /** What the syntax could not read. */
  readonly issues?: readonly Issue[];
}
