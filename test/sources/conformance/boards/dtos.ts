import { ApiField, ApiFilter, ApiRelation, RowScope, Sortable, type Related } from 'nestjs-apivalk';

@RowScope(({ identity }) => ({ tenant: identity?.claims['tenant'] }))
class TenantDto {
  @ApiField({ type: 'integer', hidden: true }) pk!: number;
  @ApiField({ id: true }) @ApiFilter() slug!: string;
  @ApiField({ hidden: true }) tenant!: string;
  @ApiField({ optional: true }) @ApiFilter() @Sortable() name!: string;
}

export class BoardDto extends TenantDto {
  @ApiRelation(() => [CardDto]) cards?: CardDto[];
}

export class CardDto extends TenantDto {
  @ApiField({ type: 'integer', nullable: true, optional: true }) boardPk?: number | null;
  @ApiRelation(() => BoardDto) board?: Related<BoardDto>;
  @ApiRelation(() => [LabelDto]) labels?: LabelDto[];
}

export class LabelDto extends TenantDto {
  @ApiRelation(() => [CardDto]) cards?: CardDto[];
}
