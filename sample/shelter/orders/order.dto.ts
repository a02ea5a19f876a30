import { ArrayMaxSize, ArrayMinSize, IsInt, Length, Max, MaxLength, Min } from 'class-validator';
import { ApiField, ApiFilter, RowScope, Sortable } from 'nestjs-apivalk';

export class OrderItemDto {
  @ApiField()
  @Length(1, 80)
  product!: string;

  @ApiField()
  @IsInt()
  @Min(1)
  @Max(100)
  quantity!: number;
}

export class DeliveryDto {
  @ApiField({ type: 'date' })
  date!: string;

  @ApiField({ optional: true })
  @MaxLength(200)
  note?: string;
}

/** An order of supplies. Callers reach only their own shelter's, and a new one gets that shelter's id. */
@RowScope(({ identity }) => ({ shelter_id: identity?.claims['shelter'] }))
export class OrderDto {
  @ApiField({ type: 'integer', readOnly: true })
  id!: number;

  @ApiField({ from: 'shelterId', readOnly: true })
  shelter_id!: string;

  @ApiField({ type: () => DeliveryDto })
  delivery!: DeliveryDto;

  @ApiField({ type: () => [OrderItemDto] })
  @ArrayMinSize(1)
  @ArrayMaxSize(50)
  items!: OrderItemDto[];

  @ApiField({ from: 'placedAt', readOnly: true })
  @ApiFilter(['gte', 'lte'])
  @Sortable({ default: 'desc' })
  placed_at!: Date;
}
