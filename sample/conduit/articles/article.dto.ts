import { IsNotEmpty, Length } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, RowScope, Sortable, type Related } from 'nestjs-apivalk';
import { caller, ProfileDto } from '../profiles/profile.dto';

const withheld = { include: false, filter: false };

export class TagDto {
  @ApiField({ type: 'integer' }) id!: number;
  @Sortable({ default: 'asc' }) @Length(1, 40) name!: string;
}

/** Anyone reads it, and only its author writes it. */
@RowScope(({ identity }) => ({ authorId: identity?.id }), { on: ['create', 'update', 'delete'] })
class WritingDto {
  @ApiField({ readOnly: true }) @Sortable({ default: 'desc' }) createdAt!: Date;
  @ApiField({ readOnly: true }) updatedAt!: Date;
  @ApiField({ type: 'integer', hidden: true }) authorId!: number;
  @ApiRelation(() => ProfileDto, { include: 'always', nullable: false }) author!: Related<ProfileDto>;
}

@ApiFilter({ name: 'tag', fields: ['tags.name'], operators: ['eq'] })
@ApiFilter({ name: 'author', fields: ['author.username'], operators: ['eq'] })
@ApiFilter({ name: 'favorited', fields: ['fans.username'], operators: ['eq'] })
export class ArticleDto extends WritingDto {
  @ApiField({ id: true, readOnly: true }) slug!: string;
  @ApiField() @Length(1, 255) title!: string;
  @ApiField() @Length(1, 255) description!: string;
  @ApiField({ modes: ['create', 'update', 'view'] }) @IsNotEmpty() body!: string;
  @ApiField({ from: 'tags.name', type: ['string'] }) tagList!: string[];
  @ApiField({ exists: 'fans', where: caller }) favorited!: boolean;
  @ApiField({ count: 'fans' }) favoritesCount!: number;

  @ApiRelation(() => [TagDto], { ...withheld, write: 'link', by: 'name', create: true }) tags?: TagDto[];
  @ApiRelation(() => [ProfileDto], withheld) fans?: ProfileDto[];
}

export class CommentDto extends WritingDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @IsNotEmpty() body!: string;
  @ApiRelation(() => ArticleDto, withheld) article?: Related<ArticleDto>;
}
