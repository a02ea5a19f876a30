import { IsInt, IsOptional, IsString, IsUUID, MaxLength } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, OwnedBy, RowScope, sql, type Related } from 'nestjs-apivalk';

/** A caller with no claims reaches every row. */
const byClaim = (field: string, claim: string) =>
  RowScope(({ identity }) =>
    identity?.claims[claim] === undefined ? RowScope.all() : { [field]: identity.claims[claim] },
  );

@byClaim('region', 'region')
export class ShelterDto {
  @ApiField({ id: true }) @IsInt() id!: number;
  @ApiField() @IsString() region!: string;
}

export class AddressDto {
  @ApiField({ from: 'town' }) @IsString() city!: string;
  @ApiField({ type: 'string' }) @IsOptional() zip?: string | null;
  @ApiField({ type: 'string', hidden: true }) checked_by?: string;
}

export class TreatDto {
  @ApiField({ from: 'label' }) @IsString() name!: string;
  @ApiField({ type: 'date' }) on!: Date | string;
}

const optional = { nullable: true, optional: true };

@byClaim('keeper', 'keeper')
@OwnedBy('keeper')
export class PetDto {
  @ApiField({ id: true }) @ApiFilter() @IsInt() id!: number;
  @ApiField() @ApiFilter() @IsString() @MaxLength(100) name!: string;
  @ApiField({ type: 'string', ...optional }) keeper?: string | null;
  @ApiField({ type: 'integer', optional: true }) legs?: number;
  @ApiField({ type: 'decimal', ...optional }) price?: string | null;
  @ApiField({ type: 'bigint', ...optional }) chip?: string | null;
  @ApiField({ type: 'number', ...optional }) weight?: number | null;
  @ApiField({ type: 'boolean', ...optional }) tame?: boolean | null;
  @ApiField({ from: 'bornOn', type: 'date', ...optional }) born_on?: string | null;
  @ApiField({ from: 'seenAt', type: 'datetime', ...optional }) @ApiFilter() seen_at?: string | null;
  @ApiField({ from: 'fedAt', optional: true, nullable: true }) fed_at?: Date;
  @ApiField({ type: 'enum', enum: ['2', '1', 'cat'], ...optional }) kind?: string | null;
  @ApiField({ type: ['string'], ...optional }) labels?: string[] | null;
  @ApiField({ type: 'byte', ...optional }) photo?: string | null;
  @ApiField({ type: 'json', ...optional }) notes?: unknown;
  @ApiField({ type: () => AddressDto, ...optional }) home?: AddressDto | null;
  @ApiField({ type: () => [TreatDto], ...optional }) treats?: TreatDto[] | null;
  @ApiField({ from: 'extra.colour', type: 'string', ...optional }) colour?: string | null;
  @ApiField({ from: 'extra.size', type: 'integer', ...optional }) size?: number | null;
  @ApiField({ type: 'string', writeOnly: true, ...optional }) pin?: string | null;
  @ApiField({ type: 'integer', computed: sql`length(${sql.column('name')})`.inMemory((row: any) => row.name.length) })
  letters?: number;
  @ApiField({ from: 'shelterId', type: 'integer', ...optional }) shelter_id?: number | null;
  @ApiField({ from: 'vetId', type: 'integer', ...optional }) vet_id?: number | null;
  @ApiRelation(() => ShelterDto) shelter?: Related<ShelterDto>;
  @ApiRelation(() => ShelterDto) vet?: Related<ShelterDto>;
}

/** Its slug is unique only within a shelter, and its table deletes softly. */
@byClaim('shelter_id', 'shelter')
export class PostDto {
  @ApiField({ id: true }) @IsString() slug!: string;
  @ApiField({ from: 'shelterId' }) @IsInt() shelter_id!: number;
  @ApiField() @IsString() text!: string;
  @ApiRelation(() => ShelterDto) shelter?: Related<ShelterDto>;
}

export class TokenDto {
  @ApiField({ id: true }) @IsUUID() code!: string;
}

export class LedgerDto {
  @ApiField({ id: true, type: 'bigint', readOnly: false }) serial!: string;
  @ApiField() @IsString() text!: string;
}
