import { InjectRepository } from '@nestjs/typeorm';
import { Resource, ResourceController } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Animal } from '../database/entities';
import { AnimalDto } from './animal.dto';

const keepers = { authorize: { scopes: ['animals:write'] } };

/** Anyone reads and exports, and keepers write. The entity has a `@DeleteDateColumn`, so a delete can be undone. */
@Resource(AnimalDto, {
  create: keepers,
  update: keepers,
  delete: keepers,
  restore: keepers,
  deleted: keepers,
  export: true,
})
export class AnimalsController extends ResourceController<AnimalDto> {
  constructor(@InjectRepository(Animal) animals: Repository<Animal>) {
    super(fromTypeOrm(animals));
  }
}
