import type { ModuleMetadata, Type } from '@nestjs/common';
import { IsInt, MaxLength } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  ApivalkModule,
  fromArray,
  Public,
  Resource,
  ResourceController,
  Sortable,
} from 'nestjs-apivalk';

/** Many resources, each with a relation to the one before. */
export default function resources(_name: string, count: string): Promise<ModuleMetadata> {
  const dtos: Type[] = [];
  const controllers = Array.from({ length: Number(count) }, (_, at) => {
    class ItemDto {
      @ApiField({ readOnly: true }) @ApiFilter() @Sortable() @IsInt() id!: number;
      @ApiFilter() @Sortable() @MaxLength(80) name!: string;
      @ApiFilter() @Sortable() created!: Date;
      @ApiRelation(() => dtos[Math.max(at - 1, 0)]!) parent?: object;
    }
    dtos.push(Object.defineProperty(ItemDto, 'name', { value: `Item${at}Dto` }));

    @Public()
    @Resource(ItemDto, { path: `items${at}` })
    class ItemsController extends ResourceController<ItemDto> {
      constructor() {
        super(fromArray([]));
      }
    }
    return Object.defineProperty(ItemsController, 'name', { value: `Items${at}Controller` });
  });
  return Promise.resolve({ imports: [ApivalkModule.forRoot()], controllers });
}
