import { ApiField, ApiFilter, Searchable, Sortable } from 'nestjs-apivalk';

export class ShelterDto {
  @ApiField({ description: 'A slug, such as `harbour-paws`.' })
  id!: string;

  @Sortable({ default: 'asc' })
  @Searchable()
  name!: string;

  @ApiFilter(['eq', 'in'])
  @Sortable()
  city!: string;
}
