import { Length } from 'class-validator';
import { ApiField, ApiFilter, Sortable } from 'nestjs-apivalk';

export class TraitDto {
  @ApiField({ type: 'integer', readOnly: true })
  id!: number;

  @ApiFilter(['eq', 'in'])
  @Sortable({ default: 'asc' })
  @Length(1, 30)
  name!: string;
}
