import { InjectRepository } from '@nestjs/typeorm';
import { Action, Resource, ResourceController, type ListQuery, type ResourceContext } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { randomUUID } from 'node:crypto';
import { Repository } from 'typeorm';
import { Article } from '../entities';
import { caller } from '../profiles/profile.dto';
import { ArticleDto } from './article.dto';

type Context = ResourceContext<ArticleDto>;

@Resource(ArticleDto, {
  strategy: 'offset',
  envelope: { one: 'article', many: 'articles', total: 'articlesCount', body: 'article' },
  list: { public: true },
  view: { public: true },
  update: { method: 'PUT' },
  delete: { status: 204 },
})
export class ArticlesController extends ResourceController<ArticleDto, string> {
  constructor(@InjectRepository(Article) articles: Repository<Article>) {
    super(fromTypeOrm(articles));
  }

  override create(article: Partial<ArticleDto>, context: Context) {
    const words =
      article
        .title!.toLowerCase()
        .slice(0, 60)
        .match(/[a-z\d]+/g) ?? [];
    return super.create({ ...article, slug: [...words, randomUUID().slice(0, 8)].join('-') }, context);
  }

  @Action('feed', { method: 'GET', collection: true })
  feed(query: ListQuery<ArticleDto>, context: Context) {
    return this.list(query.where({ author: { following: true } }), context);
  }

  @Action('favorite')
  favorite(slug: string, context: Context) {
    return context.source.link(context.query, slug, 'fans', [caller(context)]);
  }

  @Action('favorite', { method: 'DELETE' })
  unfavorite(slug: string, context: Context) {
    return context.source.unlink(context.query, slug, 'fans', [caller(context)]);
  }
}
