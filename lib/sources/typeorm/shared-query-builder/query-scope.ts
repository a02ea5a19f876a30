import type { DataSource, EntityMetadata } from 'typeorm';
import type { Parameters } from './parameters';

/** What a query has in common with its proposals. */
export interface QueryScope {
  readonly dataSource: DataSource;
  readonly parameters: Parameters;
  /** The aliases of the wrapped builder. An alias of a plain table or a subquery has no metadata. */
  readonly wrappedAliases: ReadonlyMap<string, EntityMetadata | undefined>;
  readonly joins: () => readonly { readonly alias: string; readonly metadata: EntityMetadata | undefined }[];
}
