export { applyQuery } from './sources/typeorm/apply-query';
export { fromTypeOrm } from './sources/typeorm/from-typeorm';
export type { Proposal } from './sources/typeorm/shared-query-builder/proposal';
export { SharedQueryBuilder } from './sources/typeorm/shared-query-builder/shared-query-builder';
