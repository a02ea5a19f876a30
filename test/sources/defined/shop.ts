import { ApiField, ApiFilter, ApiRelation, RowScope, Searchable, Sortable, type Related } from 'nestjs-apivalk';
import { Store } from './documents/store';

@RowScope(() => ({ tenant: 'acme' }))
export class ShelfDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @ApiFilter() @Sortable() name!: string;
  @ApiField({ hidden: true }) tenant!: string;
}

export class PlainItemDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @ApiFilter() @Sortable() name!: string;
}

export class ItemDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @ApiFilter({ facet: true }) @Sortable() @Searchable() name!: string;
  @ApiField({ type: 'integer', nullable: true, optional: true }) shelfId?: number | null;
  @ApiRelation(() => ShelfDto, { write: 'link' }) shelf?: Related<ShelfDto>;
}

const id = { type: 'integer', generated: true };

export function shop(): Store {
  const tables: any = {
    shelf: {
      columns: { id },
      primaryKey: ['id'],
      relations: { items: { table: 'item', holder: 'related', on: { id: 'shelfId' } } },
      rows: [
        { id: 1, name: 'top', tenant: 'acme' },
        { id: 2, name: 'theirs', tenant: 'other' },
      ],
    },
    item: {
      columns: { id, name: { type: 'string', unique: true } },
      primaryKey: ['id'],
      softDelete: 'deletedAt',
      relations: { shelf: { table: 'shelf', holder: 'own', on: { shelfId: 'id' } } },
      rows: [
        { id: 1, name: 'cup', shelfId: 1 },
        { id: 2, name: 'bowl', shelfId: 2 },
        { id: 3, name: 'jug', shelfId: null },
      ],
    },
  };
  return Store.filled(tables);
}
