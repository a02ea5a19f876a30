import { type Proposal, SharedQueryBuilder } from 'nestjs-apivalk/typeorm';
import type { SelectQueryBuilder } from 'typeorm';

declare class User {
  id: number;
  address: { city: string };
}
declare const users: SelectQueryBuilder<User>;

const query = new SharedQueryBuilder(users).lazyLeftJoin('user.team', 'team').andWhere('user.id = 1');

export const built: Promise<User[]> = query.build().getMany();
export const ofAnyEntity: SharedQueryBuilder = query;
export const proposal: Proposal = query.proposal().andWhere('a').orWhere(query.anyOf('b'));

query.path(User, 'address.city');
// @ts-expect-error not a property of User
query.path(User, 'nope');
// @ts-expect-error a query is not a condition
proposal.andWhere(query);
// @ts-expect-error not a part
proposal.clear('limit');
