// The module
export {
  ApivalkModule,
  type ApivalkAsyncOptions,
  type ApivalkOptionsFactory,
  type ApivalkProviderOptions,
} from './apivalk.module';
export type { ApivalkOptions } from './apivalk.options';
export { DeclarationError, RequestError, type Issue } from './query/errors/errors';
export type { Limits } from './query/limits/limits';
export type { RequestContext } from './query/access/request-context';

// DTOs
export { ApiField } from './contract/decorators/api-field.decorator';
export { ApiFilter } from './contract/decorators/api-filter.decorator';
export { ApiRelation, type Related } from './contract/decorators/api-relation.decorator';
export { OwnedBy } from './contract/decorators/owned-by.decorator';
export { Paginate } from './list/paginate.decorator';
export { RowScope, type RowScopeOptions } from './contract/decorators/row-scope.decorator';
export { Searchable } from './contract/decorators/searchable.decorator';
export { Sortable } from './contract/decorators/sortable.decorator';
export type { FieldOptions } from './contract/options/field-options';
export type { ClassFilterOptions, FilterOptions } from './contract/options/filter-options';
export type { RelationOptions } from './contract/options/relation-options';
export type { OwnedByOptions } from './contract/options/owned-by-options';
export type { SortOptions, SortRuleOptions } from './contract/options/sort-options';

// Lists
export { Export } from './export/export.decorator';
export type { ExportOptions } from './export/export.options';
export { FilterOperator } from './list/filter-operator.decorator';
export type { ListOptions } from './list/list-declaration';
export { List } from './list/list.decorator';
export { ListQuery, type ListQueryOptions } from './list-query';
export type { Aggregates, Aggregation } from './query/rows/aggregation';
export type { CustomOperators, Operator } from './query/conditions/operators';
export { optional, type Where } from './query/conditions/where';
export type { AppliedFilter, Filters } from './query/conditions/filters';
export { Page } from './query/paging/page';
export type { PaginateOptions } from './query/paging/paginate-options';
export type { Sql } from './query/conditions/sql';
export { sql } from './query/conditions/sql-tag';
export { filterForm } from './syntaxes/form/filter-form';
export type { FilterForm, FilterFormOptions, FormField, FormInput } from './syntaxes/form/form';

// Sources and resources
export type { Batch, BatchOptions, Source } from './query/source/source';
export type { ArrayOptions, ArrayRelation } from './sources/array/array-options';
export { fromArray } from './sources/array/from-array';
export type {
  FullSource,
  UpsertOptions,
  Versioned,
  ViewOptions,
  WritableSource,
  WriteOptions,
} from './query/source/writable-source';
export { Action, type ActionOptions } from './resource/action.decorator';
export type { QueryContext, ResourceContext } from './resource/resource-context';
export { ResourceController } from './resource/resource.controller';
export { Resource } from './resource/resource.decorator';
export type { OperationOptions, ResourceExportOptions, ResourceOptions } from './resource/resource.options';

// Requests and answers
export type { ErrorDescription, ErrorHandlingOptions } from './errors/error.options';
export { CurrentLocale } from './locale/current-locale.decorator';
export type { LocaleOptions, TranslatableMessage } from './locale/locale.options';
export { Returns, type ReturnsOptions } from './responses/returns.decorator';
export { Validation, type RouteValidationOptions } from './validation/validation.decorator';
export type { ValidationOptions } from './validation/validation.options';

// Access and rate limits
export type { AccessRule, Identity } from './query/access/identity';
export { Authorize, Public } from './auth/access.decorators';
export { apiKeyAuthenticator, type ApiKeyAuthenticatorOptions } from './auth/api-key-authenticator';
export type { AuthOptions } from './auth/auth.options';
export type { Authenticator, Caller, SecurityScheme } from './auth/authenticator';
export { CurrentIdentity } from './auth/current-identity.decorator';
export { jwtAuthenticator, type JwtAuthenticatorOptions } from './auth/jwt-authenticator';
export { passportAuthenticator, type PassportAuthenticatorOptions } from './auth/passport-authenticator';
export type { PlatformRequest } from './http/request-response';
export { RateLimit } from './rate-limit/rate-limit.decorator';
export type { RateLimitOptions } from './rate-limit/rate-limit.options';
export type { RateLimitContext, RateLimitRule } from './rate-limit/rate-limit-rule';

// OpenAPI and set-up
export { createOpenApiDocument } from './openapi/create-openapi-document';
export { swaggerUiOptions } from './openapi/swagger-ui-options';
export { discoverControllers } from './discovery/discover-controllers';
