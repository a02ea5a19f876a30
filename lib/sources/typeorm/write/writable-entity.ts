import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import type { FullSource } from '../../../query/source/writable-source';
import { Connection } from '../../sql/connection';
import { writableTable } from '../../sql/write/writable-table';
import { entityOfTable, entityTable } from '../entity-table';
import { managerDatabase } from '../manager-database';
import { simpleWriteCells } from './entity-cells';
import { entityMismatches } from './entity-mismatches';
import { EntitySteps } from './entity-steps';
import { isObserved } from './entity-traits';

export function writableEntity(repository: Repository<ObjectLiteral>): FullSource<EntityManager> {
  const { metadata } = repository;
  return writableTable(new Connection(managerDatabase(() => repository.manager)), entityTable(metadata), {
    stepsOn: (statements) => new EntitySteps(statements),
    callsApp: (hasRelations) =>
      hasRelations ? metadata.connection.entityMetadatas.some(isObserved) : isObserved(metadata),
    generates: (table, { from }) =>
      entityOfTable(table).findColumnWithPropertyPathStrict(from.join('.'))?.isGenerated ?? false,
    findMismatches: entityMismatches(metadata),
    cellsOf: simpleWriteCells,
  });
}
