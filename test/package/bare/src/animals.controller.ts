import { ApiField, ApiFilter, fromArray, Public, Resource, ResourceController } from 'nestjs-apivalk';

class AnimalDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiFilter() name!: string;
}

@Public()
@Resource(AnimalDto)
export class AnimalsController extends ResourceController<AnimalDto> {
  constructor() {
    super(fromArray([]));
  }
}
