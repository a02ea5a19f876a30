/** The options of `fromArray()`. They use the property names of the array's objects, not the DTO's field names. */
export interface ArrayOptions {
  /**
   * The property that a delete sets to the current time. Rows where it is set are left out.
   * @default a delete removes the row
   */
  readonly softDelete?: string;
  /**
   * Unique constraints: each is a property or a list of properties. The id is unique too, unless a list includes it.
   */
  readonly unique?: readonly (string | readonly string[])[];
  /**
   * The arrays that hold related rows. Writes use them to check references and to update links: `{ shelter: { rows:
   * shelters, on: { shelterId: 'id' } } }`.
   */
  readonly relations?: Readonly<Record<string, ArrayRelation>>;
}

/** A relation to another array, with that array's own options. With `softDelete`, its deleted rows count as missing. */
export interface ArrayRelation extends ArrayOptions {
  /** The related array. */
  readonly rows: readonly object[];
  /**
   * Maps this array's properties to the related array's. With `{}` there is no key: a row just holds the related
   * object.
   */
  readonly on: Readonly<Record<string, string>>;
  /** If `on` is empty, the property of the related rows that points back to this array's rows. */
  readonly inverse?: string;
  /**
   * Whether this array's rows hold the foreign key.
   * @default true for a to-one relation, unless its properties in `on` are the id
   */
  readonly owning?: boolean;
}
