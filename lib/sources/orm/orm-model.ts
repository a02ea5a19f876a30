import type { Sql } from '../../query/conditions/sql';
import type { ColumnMapping, RelationMapping } from '../sql/table-mapping';

/** A Prisma model or a Drizzle table, before the app's options. It must be the same object each time. */
export interface OrmModel {
  /** What messages and the options call it. */
  readonly name: string;
  readonly table: string;
  readonly schema: string | undefined;
  /** By property. */
  readonly columns: Readonly<Record<string, ColumnMapping & { readonly name: string }>>;
  /** The properties of the primary key. A view has none. */
  readonly primaryKey: readonly string[] | undefined;
  readonly relations: Readonly<Record<string, OrmRelation>>;
}

export interface OrmRelation extends Pick<RelationMapping, 'on' | 'owning'> {
  /** It may throw a `DeclarationError` for a relation that cannot be followed. It is called only when a DTO uses that. */
  readonly model: () => OrmModel;
  readonly many: boolean;
  /** A junction table. Where it has a `model`, the ORM inserts its rows, so that their defaults run. */
  readonly through?: NonNullable<RelationMapping['through']> & { readonly model?: OrmModel };
  /** What the related rows must pass besides. */
  readonly where?: Sql | undefined;
}
