import { ApiField, ApiRelation, type RequestContext } from 'nestjs-apivalk';

/** The caller's own user, as a condition or as the key of a link. */
export const caller = ({ identity }: RequestContext) => ({ id: identity?.id });

export class ProfileDto {
  @ApiField({ type: 'integer', hidden: true }) id!: number;
  @ApiField({ id: true }) username!: string;
  @ApiField() bio!: string;
  @ApiField() image!: string;
  @ApiField({ exists: 'followers', where: caller }) following!: boolean;

  @ApiRelation(() => [ProfileDto], { include: false, filter: false }) followers?: ProfileDto[];
}
