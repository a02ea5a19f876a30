export { applyQuery } from './sources/typeorm/apply-query';
export { fromTypeOrm } from './sources/typeorm/from-typeorm';
export type { Proposal, ProposalPart } from './sources/typeorm/shared-query-builder/proposal';
export type { JoinArguments, QueryBlock } from './sources/typeorm/shared-query-builder/query-block';
export { SharedQueryBuilder } from './sources/typeorm/shared-query-builder/shared-query-builder';
