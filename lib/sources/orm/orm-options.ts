/** What `fromPrisma` and `fromDrizzle` cannot read from a schema. */
export interface OrmOptions {
  /**
   * The nullable datetime property that marks a row as deleted. One name holds for this model, and for each related
   * model that has such a property. An object names it for each model: `{ Post: 'deletedAt', Comment: 'removedAt' }`.
   *
   * @default a delete removes the row
   */
  readonly softDelete?: string | Readonly<Record<string, string>>;
  /**
   * Many-to-many relations over a join model: `{ playlists: { through: 'listings.playlist' } }`. For a related model's,
   * put the path to it before the name: `'tracks.playlists'`.
   */
  readonly relations?: Readonly<Record<string, { readonly through: string }>>;
}
