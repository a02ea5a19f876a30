import { InjectRepository } from '@nestjs/typeorm';
import { Resource, ResourceController } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Comment } from '../entities';
import { CommentDto } from './article.dto';

@Resource(CommentDto, {
  path: 'articles/:slug/comments',
  params: { slug: 'article.slug' },
  requireParent: true,
  defaultLimit: 100,
  envelope: { one: 'comment', many: 'comments', body: 'comment' },
  operations: ['list', 'create', 'delete'],
  list: { public: true },
  create: { status: 200 },
  delete: { status: 204 },
})
export class CommentsController extends ResourceController<CommentDto> {
  constructor(@InjectRepository(Comment) comments: Repository<Comment>) {
    super(fromTypeOrm(comments));
  }
}
