import { Controller, Get } from '@nestjs/common';
import { IsEnum, IsInt, MaxLength } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  List,
  ListQuery,
  Searchable,
  Sortable,
  type Related,
} from 'nestjs-apivalk';

export class ShelterDto {
  @ApiField({ id: true }) @ApiFilter() @IsInt() id!: number;
  @ApiFilter(['eq', 'starts_with']) @Sortable() city!: string;
  @ApiRelation(() => [AnimalDto]) animals?: AnimalDto[];
}

export class AnimalDto {
  @ApiField({ id: true }) @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiField({ description: 'What it answers to.' }) @ApiFilter() @Sortable() @Searchable() @MaxLength(80) name!: string;
  @ApiField({ nullable: true }) @ApiFilter(['eq', 'in']) @IsEnum(['active', 'adopted']) status!: string | null;
  @ApiField({ type: 'date', nullable: true })
  @ApiFilter()
  @ApiFilter({ name: 'born_after', operators: ['gte'] })
  born!: string | null;
  @ApiField({ type: 'decimal', scale: 2 }) @ApiFilter(['gte', 'between']) fee!: string;
  @ApiFilter() neutered!: boolean;
  @ApiFilter(['in']) colour!: string;
  @ApiField({ modes: ['view', 'create'] }) story!: string;
  @ApiField({ hidden: true }) chip_code!: string;
  @ApiField({ writeOnly: true }) door_pin!: string;
  @ApiRelation(() => ShelterDto) shelter?: Related<ShelterDto>;
}

const oslo = { id: 1, city: 'Oslo', animals: [] };
const rest = { story: 'Found', chip_code: 'c', door_pin: 'p', neutered: true };
export const animals = [
  {
    ...rest,
    id: 1,
    name: 'Leo',
    status: 'active',
    born: '2020-01-02',
    fee: '10.00',
    colour: 'Red, Blue',
    shelter: oslo,
  },
  { ...rest, id: 2, name: 'Mia', status: null, born: null, fee: '20.50', colour: 'Red', shelter: null },
  { ...rest, id: 3, name: 'Rex, Jr', status: 'adopted', born: null, fee: '30.00', colour: 'Blue', shelter: oslo },
];

@Controller('animals')
export class AnimalsController {
  @Get()
  list(@List(AnimalDto) query: ListQuery<AnimalDto>) {
    return fromArray(animals).list(query);
  }

  @Get('feed')
  feed(@List(AnimalDto, { strategy: 'cursor', parameters: { fields: false } }) query: ListQuery<AnimalDto>) {
    return fromArray(animals).list(query);
  }

  @Get('totals')
  totals(
    @List(AnimalDto, { strategy: 'offset', aggregates: { sum: ['fee'], avg: ['id'], groupBy: ['status'] } })
    query: ListQuery<AnimalDto>,
  ) {
    return fromArray(animals).list(query);
  }
}
