import type { WritableSource } from 'nestjs-apivalk';
import type { Database, Engine } from '../databases';

/** How the conformance suite gets an ORM's sources, over the tables that TypeORM has created. */
export interface Layer {
  /** The kind of source in the tests' names, and in `SOURCES`. */
  readonly name: string;
  /** Those that it can run on here. It is empty, and loads nothing, where the ORM is not installed. */
  readonly engines: readonly Engine[];
  /**
   * Connects the ORM to a database. `dataSource.entityMetadatas` describes its tables, and the ORM's models have the same
   * properties and relations. SQLite has no URL: its sql.js database is `dataSource.driver.databaseConnection`.
   */
  open(database: Database, options: LayerOptions): Promise<LayerClient>;
}

export interface LayerOptions {
  readonly engine: Engine;
  /** Gets each statement that the ORM's logger sees, before the call that sent it returns. */
  readonly onStatement: (sql: string) => void;
  /** The time zone that PostgreSQL's sessions must have. */
  readonly timeZone?: string;
}

export interface LayerClient {
  /** The source of an entity, by its name. It soft-deletes by each entity's `deleteDate` column. */
  source(entity: string): WritableSource<any>;
  close(): Promise<void>;
}
