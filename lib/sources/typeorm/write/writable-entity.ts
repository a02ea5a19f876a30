import type { EntityManager, EntityMetadata } from 'typeorm';
import type { WritableSource } from '../../../query/source/writable-source';
import { writableTable } from '../../sql/write/writable-table';
import { entityTable } from '../entity-table';
import { managerConnection } from '../manager-connection';
import { entityMismatches } from './entity-mismatches';
import { EntityStore } from './entity-store';

export function writableEntity(manager: EntityManager, metadata: EntityMetadata): WritableSource<EntityManager> {
  return writableTable(managerConnection(manager), entityTable(metadata), (bound) => new EntityStore(bound, metadata), {
    generates: ({ from }) => metadata.findColumnWithPropertyPathStrict(from.join('.'))?.isGenerated ?? false,
    findMismatches: entityMismatches(metadata),
  });
}
