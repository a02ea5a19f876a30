import { Max, Min } from 'class-validator';
import { ApiField, ApiFilter, Paginate, Sortable } from 'nestjs-apivalk';

export enum Reason {
  Checkup = 'checkup',
  Vaccination = 'vaccination',
  Dental = 'dental',
  Surgery = 'surgery',
}

/** A visit to the vet. */
@Paginate({ strategy: 'cursor' })
export class VisitDto {
  @ApiField({ type: 'integer', readOnly: true })
  id!: number;

  @ApiField({ from: 'animalId', type: 'integer' })
  animal_id!: number;

  @ApiField({ enum: Reason })
  @ApiFilter(['eq', 'in'])
  reason!: Reason;

  @ApiField({ from: 'visitedOn', type: 'date' })
  @ApiFilter(['eq', 'gte', 'lte'])
  @Sortable({ default: 'desc' })
  visited_on!: string;

  @ApiField({ type: 'decimal', scale: 2 })
  @ApiFilter(['eq', 'gt', 'lt'])
  @Sortable()
  @Min(0)
  @Max(50_000)
  cost!: string;
}
