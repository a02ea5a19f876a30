import type { EntityManager, ObjectLiteral, Repository, SelectQueryBuilder } from 'typeorm';
import type { Source } from '../../query/source/source';
import type { FullSource } from '../../query/source/writable-source';
import { defineSource } from '../define/define-source';
import { Connection } from '../sql/connection';
import { sqlDefinition } from '../sql/sql-definition';
import { BuilderSource } from './builder-source';
import type { Builder } from './builder-table';
import { managerDatabase } from './manager-database';
import { SharedQueryBuilder } from './shared-query-builder/shared-query-builder';
import { writableEntity } from './write/writable-entity';

/**
 * A source over a TypeORM entity. A repository is fastest: it reads with compiled SQL and creates no entities. A query
 * builder keeps its own joins and conditions, and loads entities. Only a source over a repository can write.
 *
 * @example
 * ```ts
 * fromTypeOrm(this.animals).list(query);
 * fromTypeOrm(this.animals.createQueryBuilder('animal').where('animal.chipped')).list(query);
 * ```
 */
export function fromTypeOrm<Entity extends ObjectLiteral>(from: Repository<Entity>): FullSource<EntityManager>;
export function fromTypeOrm<Entity extends ObjectLiteral>(
  from: Repository<Entity> | SelectQueryBuilder<Entity> | SharedQueryBuilder<Entity>,
): Source<EntityManager>;
export function fromTypeOrm<Entity extends ObjectLiteral>(
  from: Repository<Entity> | SelectQueryBuilder<Entity> | SharedQueryBuilder<Entity>,
): Source<EntityManager> {
  if (from instanceof SharedQueryBuilder) return fromTypeOrm(from.build());
  if (!('expressionMap' in from)) return writableEntity(from);
  const builder = from as unknown as Builder;
  // A builder has no public API that tells which transaction it belongs to.
  const own = builder['queryRunner']?.manager;
  const connection = new Connection(managerDatabase(() => own ?? builder.connection.manager));
  return defineSource(sqlDefinition(new BuilderSource(connection, builder)));
}
