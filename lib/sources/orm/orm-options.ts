/** The options of `fromPrisma()` and `fromDrizzle()`, for what the ORM's schema does not say. */
export interface OrmOptions {
  /**
   * The nullable datetime property that marks a row as deleted. A string applies to this model, and to each related
   * model that has such a property. An object names it per model: `{ Post: 'deletedAt', Comment: 'removedAt' }`.
   *
   * @default a delete removes the row
   */
  readonly softDelete?: string | Readonly<Record<string, string>>;
  /**
   * Declares many-to-many relations through a join model: `{ playlists: { through: 'listings.playlist' } }`. For a
   * relation of a related model, use its path as the key: `'tracks.playlists'`.
   */
  readonly relations?: Readonly<Record<string, { readonly through: string }>>;
}
