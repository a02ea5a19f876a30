import { ListQuery } from 'nestjs-apivalk';
import { PostDto } from './blog';

const query = ListQuery.for(PostDto);

query.refine('comments', { where: { stars: { gt: 3 } }, orderBy: ['-stars'], limit: 2 });
query.refine('comments.replies', { where: { text: 'x' } });
// @ts-expect-error the condition is about the children
query.refine('comments', { where: { status: 'live' } });
// @ts-expect-error so is the order
query.refine('comments.replies', { orderBy: ['status'] });
// @ts-expect-error there is no such relation
query.refine('remarks', {});
