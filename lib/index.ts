export { ApivalkModule, type ApivalkAsyncOptions } from './apivalk.module';
export type { ApivalkOptions } from './apivalk.options';

export { ApiField, type FieldOptions } from './contract/decorators/api-field.decorator';
export { ApiFilter, type ClassFilterOptions, type FilterOptions } from './contract/decorators/api-filter.decorator';
export { ApiRelation, type Related, type RelationOptions } from './contract/decorators/api-relation.decorator';
export { OwnedBy, type OwnedByOptions } from './contract/decorators/owned-by.decorator';
export { Paginate } from './contract/decorators/paginate.decorator';
export { RowScope } from './contract/decorators/row-scope.decorator';
export { Searchable } from './contract/decorators/searchable.decorator';
export { Sortable, type SortOptions, type SortRuleOptions } from './contract/decorators/sortable.decorator';

export { FilterOperator } from './http/list/filter-operator.decorator';
export type { ListRouteOptions } from './http/list/list-declaration';
export { List } from './http/list/list.decorator';
export { ListQuery, type QueryOptions } from './list-query';
export type { Aggregates, Aggregation } from './query/aggregation';
export type { CustomOperators, Operator } from './query/conditions/operators';
export { optional, type Where } from './query/conditions/where';
export { DeclarationError, RequestError, type Issue } from './query/errors';
export type { AppliedFilter, Filters } from './query/filters';
export type { AccessRule, Identity } from './query/identity';
export type { Limits } from './query/limits';
export { Page } from './query/page';
export type { PaginateOptions } from './query/paging/paginate-options';
export type { RequestContext } from './query/request-context';
export type { Batch, BatchOptions, Source } from './query/source';
export { sql, type Sql } from './query/sql';
export { fromArray } from './sources/array/from-array';

export * from './access.exports';
export * from './request.exports';
export * from './openapi.exports';
export * from './resource.exports';
export * from './form.exports';
export * from './discovery.exports';
