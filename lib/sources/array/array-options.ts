/** The names in these options are those of the objects' own properties. */
export interface ArrayOptions {
  /** The property that a delete sets to the time. Rows that have it are left out. @default a delete removes the row */
  readonly softDelete?: string;
  /** Properties, or lists of them, whose values no two rows may share. The id is unique unless a list holds it. */
  readonly unique?: readonly (string | readonly string[])[];
  /** The arrays behind relations, which a write checks and links anew: `{ shelter: { rows: shelters, on: { shelterId: 'id' } } }`. */
  readonly relations?: Readonly<Record<string, ArrayRelation>>;
}

/** It also takes the related array's own options. With `softDelete`, its deleted rows count as missing. */
export interface ArrayRelation extends ArrayOptions {
  readonly rows: readonly object[];
  /** Pairs of this array's property and the related one's. With `{}`, a row is linked just by holding the other. */
  readonly on: Readonly<Record<string, string>>;
  /** Where `on` is empty, the related rows' property that holds this array's rows in turn. */
  readonly inverse?: string;
  /** Whether this array's properties refer to the related one's. @default true for a to-one relation, unless those are the id */
  readonly owning?: boolean;
}
