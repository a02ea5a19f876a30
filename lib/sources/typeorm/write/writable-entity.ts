import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import type { WritableSource } from '../../../query/source/writable-source';
import { Connection } from '../../sql/connection';
import { writableTable } from '../../sql/write/writable-table';
import { entityTable } from '../entity-table';
import { managerDatabase } from '../manager-database';
import { entityMismatches } from './entity-mismatches';
import { EntityStore, isObserved } from './entity-store';

export function writableEntity(repository: Repository<ObjectLiteral>): WritableSource<EntityManager> {
  const { metadata } = repository;
  return writableTable(new Connection(managerDatabase(() => repository.manager)), entityTable(metadata), {
    storeOn: (bound, isNested) => new EntityStore(bound, metadata, isNested),
    callsApp: () => isObserved(metadata),
    generates: ({ from }) => metadata.findColumnWithPropertyPathStrict(from.join('.'))?.isGenerated ?? false,
    findMismatches: entityMismatches(metadata),
  });
}
