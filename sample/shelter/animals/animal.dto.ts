import { ApiProperty } from '@nestjs/swagger';
import { Length, Max, MaxLength, Min } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, OwnedBy, Searchable, Sortable, type Related } from 'nestjs-apivalk';
import { ShelterDto } from '../shelters/shelter.dto';
import { VisitDto } from '../visits/visit.dto';
import { TraitDto } from './trait.dto';

export enum Species {
  Cat = 'cat',
  Dog = 'dog',
  Rabbit = 'rabbit',
  Bird = 'bird',
}

export enum Status {
  Available = 'available',
  Reserved = 'reserved',
  Adopted = 'adopted',
}

@OwnedBy('carer')
@ApiFilter<AnimalDto>({
  name: 'ready',
  description: 'Available and vaccinated.',
  where: { status: Status.Available, vaccinated: true },
})
export class AnimalDto {
  @ApiField({ type: 'integer', readOnly: true })
  @Sortable({ default: 'desc' })
  id!: number;

  @ApiFilter(['contains', 'eq'])
  @Sortable()
  @Searchable()
  @Length(1, 80)
  name!: string;

  @ApiField({ enum: Species })
  @ApiFilter({ operators: ['eq', 'in'], facet: true })
  @Sortable()
  species!: Species;

  @ApiFilter(['contains'])
  @Searchable()
  @Length(1, 80)
  breed!: string;

  @ApiField({ enum: Status, optional: true })
  @ApiFilter({ operators: ['eq', 'in'], facet: true })
  @Sortable()
  status!: Status;

  @ApiField({ from: 'bornOn', type: 'date', nullable: true, optional: true })
  @ApiFilter(['eq', 'gte', 'lte', 'null'])
  @ApiFilter({ name: 'born_after', operators: ['gte'] })
  @Sortable()
  born_on!: string | null;

  @ApiField({ optional: true })
  @ApiFilter({ operators: ['eq'], facet: true })
  vaccinated!: boolean;

  @ApiField({ type: 'decimal', scale: 2, description: 'The adoption fee, in euros.' })
  @ApiFilter(['eq', 'gte', 'lte'])
  @Sortable()
  @Min(0)
  @Max(5000)
  fee!: string;

  @ApiField({ type: 'string', nullable: true, optional: true, description: 'The id of the caller who looks after it.' })
  @MaxLength(40)
  carer!: string | null;

  @ApiField({ from: 'shelterId' })
  @ApiProperty({ example: 'harbour-paws' })
  @ApiFilter({ operators: ['eq'], facet: true })
  @MaxLength(40)
  shelter_id!: string;

  @ApiRelation(() => ShelterDto)
  shelter?: Related<ShelterDto>;

  @ApiRelation(() => [VisitDto], { limit: 5, write: 'nested' })
  visits?: VisitDto[];

  @ApiRelation(() => [TraitDto], { write: 'link', by: 'name', create: true })
  traits?: TraitDto[];
}
