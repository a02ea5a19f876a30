import type { Sql } from '../../query/conditions/sql';
import type { ColumnMapping, RelationMapping } from '../sql/table-mapping';

/** A Prisma model or a Drizzle table, before the app's options. It must be the same object each time. */
export interface OrmModel {
  /** The model's name in messages and options. */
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
  /**
   * The related model. It is called only when a DTO uses the relation, and throws a `DeclarationError` for an
   * unsupported one.
   */
  readonly model: () => OrmModel;
  readonly many: boolean;
  /** A junction table. Where it has a `model`, the ORM inserts its rows, so that their defaults run. */
  readonly through?: NonNullable<RelationMapping['through']> & { readonly model?: OrmModel };
  /** An extra condition on the related rows. */
  readonly where?: Sql | undefined;
}
