import { IsInt, MaxLength, Min } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  Public,
  Resource,
  ResourceController,
  Searchable,
  Sortable,
  type Related,
} from 'nestjs-apivalk';
import type { Syntax } from 'nestjs-apivalk/syntaxes';
import { AuthorDto, authors } from './library';

export class PostDto {
  @ApiField({ id: true, type: 'integer', readOnly: true }) @ApiFilter() @Sortable() id!: number;
  @ApiFilter() @Sortable() @Searchable() @MaxLength(20) title!: string;
  @ApiFilter() @Sortable() @IsInt() @Min(0) views!: number;
  @ApiField({ type: 'integer', nullable: true, optional: true }) @ApiFilter() author_id!: number | null;
  @ApiField({ type: 'string', readOnly: true, nullable: true }) slug!: string | null;
  @ApiRelation(() => AuthorDto) author?: Related<AuthorDto>;
}

export const post = (id: number) => ({
  id,
  title: `Post ${id}`,
  views: id % 7,
  author_id: (id % 3) + 1,
  slug: `post-${id}`,
});

/** A resource at `/posts` whose 150 rows are put back before each test. */
export function usePosts(syntax?: Syntax) {
  const rows: ReturnType<typeof post>[] = [];
  beforeEach(() => {
    rows.splice(
      0,
      Infinity,
      ...Array.from({ length: 150 }, (_, at) => ({ ...post(at + 1), author: authors[(at + 1) % 3] })),
    );
  });

  @Public()
  @Resource(PostDto, { path: 'posts', syntax })
  class PostsController extends ResourceController<PostDto> {
    constructor() {
      super(fromArray(rows, { relations: { author: { rows: authors, on: { author_id: 'id' } } } }));
    }
  }
  return { rows, controllers: [PostsController] };
}
