import type { Condition } from '../conditions/condition';
import type { FieldPath } from '../fields/contract';

/** One count for a source to make: how many rows have each value of a field. */
export interface Facet {
  readonly name: string;
  /** It may go through to-many relations. Then a row counts once for each distinct value, and not at all without one. */
  readonly path: FieldPath;
  /** Everything that a row must pass to be counted, with the row scope. */
  readonly condition: Condition;
  /** The most values to return. */
  readonly limit: number;
}

/** A value of a facet's field, and the number of rows that have it. */
export interface FacetValue {
  readonly value: unknown;
  readonly count: number;
}

/** A facet that the client or code has asked for. */
export type AskedFacet = Pick<Facet, 'name' | 'path'>;
