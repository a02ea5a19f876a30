// The module
export { ApivalkModule, type ApivalkAsyncOptions } from './apivalk.module';
export type { ApivalkOptions } from './apivalk.options';
export { DeclarationError, RequestError, type Issue } from './query/errors';
export type { Limits } from './query/limits';
export type { RequestContext } from './query/request-context';

// DTOs
export { ApiField, type FieldOptions } from './contract/decorators/api-field.decorator';
export { ApiFilter, type ClassFilterOptions, type FilterOptions } from './contract/decorators/api-filter.decorator';
export { ApiRelation, type Related, type RelationOptions } from './contract/decorators/api-relation.decorator';
export { OwnedBy, type OwnedByOptions } from './contract/decorators/owned-by.decorator';
export { Paginate } from './contract/decorators/paginate.decorator';
export { RowScope } from './contract/decorators/row-scope.decorator';
export { Searchable } from './contract/decorators/searchable.decorator';
export { Sortable, type SortOptions, type SortRuleOptions } from './contract/decorators/sortable.decorator';

// Lists
export { FilterOperator } from './http/list/filter-operator.decorator';
export type { ListOptions } from './http/list/list-declaration';
export { List } from './http/list/list.decorator';
export { ListQuery, type ListQueryOptions } from './list-query';
export type { Aggregates, Aggregation } from './query/aggregation';
export type { CustomOperators, Operator } from './query/conditions/operators';
export { optional, type Where } from './query/conditions/where';
export type { AppliedFilter, Filters } from './query/filters';
export { Page } from './query/page';
export type { PaginateOptions } from './query/paging/paginate-options';
export { sql, type Sql } from './query/sql';
export { filterForm } from './syntaxes/form/filter-form';
export type { FilterForm, FilterFormOptions, FormField, FormInput } from './syntaxes/form/form';

// Sources and resources
export type { Batch, BatchOptions, Source } from './query/source';
export { fromArray, type ArrayOptions } from './sources/array/from-array';
export type { Versioned, WritableSource, WriteOptions } from './query/writable-source';
export type { ResourceContext } from './resource/resource-context';
export { ResourceController } from './resource/resource.controller';
export { Resource } from './resource/resource.decorator';
export type { OperationOptions, ResourceOptions } from './resource/resource.options';

// Requests and answers
export type { ErrorDescription, ErrorHandlingOptions } from './http/errors/error.options';
export { CurrentLocale } from './http/locale/current-locale.decorator';
export type { LocaleOptions, TranslatableMessage } from './http/locale/locale.options';
export { Returns, type ReturnsOptions } from './validation/responses/returns.decorator';
export { Validation, type RouteValidationOptions } from './validation/validation.decorator';
export type { ValidationOptions } from './validation/validation.options';

// Access and rate limits
export type { AccessRule, Identity } from './query/identity';
export { Authorize, Public } from './auth/access.decorators';
export { apiKeyAuthenticator, type ApiKeyAuthenticatorOptions } from './auth/api-key-authenticator';
export type { AuthOptions } from './auth/auth.options';
export type { Authenticator, Caller, SecurityScheme } from './auth/authenticator';
export { CurrentIdentity } from './auth/current-identity.decorator';
export { jwtAuthenticator, type JwtAuthenticatorOptions } from './auth/jwt-authenticator';
export { passportAuthenticator, type PassportAuthenticatorOptions } from './auth/passport-authenticator';
export type { PlatformRequest } from './http/platform';
export { RateLimit } from './rate-limit/rate-limit.decorator';
export type { RateLimitOptions } from './rate-limit/rate-limit.options';
export type { RateLimitContext, RateLimitRule } from './rate-limit/rate-limit-rule';

// OpenAPI and set-up
export { createOpenApiDocument } from './openapi/create-openapi-document';
export { swaggerUiOptions } from './openapi/swagger-ui-options';
export { discoverControllers } from './discovery/discover-controllers';
