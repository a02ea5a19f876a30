import { IsInt } from 'class-validator';
import { ApiField, ApiFilter, apiKeyAuthenticator, ApiRelation, Sortable, type Related } from 'nestjs-apivalk';

const editors = { permissions: ['editor'] };
const verify = (id: string) => ({ id, permissions: id === 'editor' ? ['editor'] : [] });
export const auth = { authenticators: [apiKeyAuthenticator({ verify })] };
export const as = (id: string) => ({ 'x-api-key': id });

export class TopicDto {
  @ApiField() @IsInt() id!: number;
  @ApiFilter({ facet: true }) name!: string;
}

@ApiFilter({ name: 'near', apply: () => undefined })
export class CommentDto {
  @ApiField() @IsInt() id!: number;
  @ApiFilter() @Sortable() @IsInt() stars!: number;
  @ApiField() text!: string;
  @ApiField({ authorize: editors }) @ApiFilter() @Sortable() flag!: string;
  @ApiRelation(() => [CommentDto], { refine: true }) replies?: CommentDto[];
}

export class PostDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter({ facet: true }) status!: string;
  @ApiFilter({ facet: true }) @IsInt() site!: number;
  @ApiField({ authorize: editors }) @ApiFilter({ facet: true }) review!: string;
  @ApiRelation(() => TopicDto) topic?: Related<TopicDto> | null;
  @ApiRelation(() => TopicDto, { from: 'topic', authorize: editors }) desk?: Related<TopicDto> | null;
  @ApiRelation(() => TopicDto, { from: 'topic', include: false }) withheld?: Related<TopicDto> | null;
  @ApiRelation(() => [CommentDto], { refine: true, limit: 3 }) comments?: CommentDto[];
  @ApiRelation(() => [CommentDto], { from: 'comments', refine: true, authorize: editors }) notes?: CommentDto[];
  @ApiRelation(() => [CommentDto], { from: 'comments' }) plain?: CommentDto[];
}

const comment = (id: number, stars: number) => ({ id, stars, text: `text ${id}`, flag: 'none', replies: [] });
const topic = { id: 1, name: 'pets' };

export const posts = (): any[] => [
  { id: 1, status: 'live', site: 1, review: 'good', topic, comments: [comment(1, 2), comment(2, 5), comment(3, 4)] },
  { id: 2, status: 'live', site: 2, review: 'good', topic, comments: [comment(4, 1)] },
  { id: 3, status: 'draft', site: 1, review: 'bad', topic: null, comments: [] },
];

export const idsOf = (rows: readonly any[]) => rows.map(({ id }) => id);
