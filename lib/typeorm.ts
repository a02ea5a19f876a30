export { fromTypeOrm } from './sources/typeorm/from-typeorm';
export type { Proposal } from './sources/typeorm/shared/proposal';
export { SharedQueryBuilder } from './sources/typeorm/shared/shared-query-builder';
