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
export type { AppliesToOptions } from './routes/applies-to';
export type { BaseListOptions, Envelope, ModuleListOptions, SharedListOptions } from './syntaxes/list-options';

// DTOs
export { ApiField } from './contract/decorators/api-field.decorator';
export { ApiFilter } from './contract/decorators/api-filter.decorator';
export { ApiRelation, type Related } from './contract/decorators/api-relation.decorator';
export { OwnedBy } from './contract/decorators/owned-by.decorator';
export { Paginate } from './list/paginate.decorator';
export { RowScope, type RowScopeOptions } from './contract/decorators/row-scope.decorator';
export { Searchable } from './contract/decorators/searchable.decorator';
export { Sortable } from './contract/decorators/sortable.decorator';
export type { FieldOptions, FieldRule, FieldType } from './contract/options/field-options';
export type { ClassFilterOptions, ConditionOf, FilterOptions } from './contract/options/filter-options';
export type { RelationOptions } from './contract/options/relation-options';
export type { OwnedByOptions } from './contract/options/owned-by-options';
export type { SortOptions, SortRuleOptions } from './contract/options/sort-options';
export type { SearchOptions } from './contract/options/search-options';
export type { ScopeCondition } from './query/access/row-scope';
export type { Class, Direction, Mode, WriteKind } from './query/fields/contract';
export type { ValueType } from './query/values/value-type';

// Lists
export { Export } from './export/export.decorator';
export type { ExportOptions } from './export/export.options';
export { FilterOperator, type OperatorDescription } from './list/filter-operator.decorator';
export type { ListOptions } from './list/list-declaration';
export { List } from './list/list.decorator';
export { ListQuery, type ListQueryOptions } from './list-query';
export type { Aggregate, Aggregates, Aggregation, PathName } from './query/rows/aggregation';
export type { BuiltInOperator, CustomOperators, Operator, OperatorName } from './query/conditions/operators';
export { optional, type Plain, type PropertyName, type Skip, type Where } from './query/conditions/where';
export type { AppliedFilter, FilterValue, Filters } from './query/conditions/filters';
export { Page, type PageLinks } from './query/paging/page';
export type { BodyKey, CountMode, PaginateOptions, ParameterName, Strategy } from './query/paging/paginate-options';
export type { DialectName, Sql } from './query/conditions/sql';
export { sql } from './query/conditions/sql-tag';
export { filterForm } from './syntaxes/form/filter-form';
export type { FilterForm, FilterFormOptions, FormChoice, FormField, FormInput } from './syntaxes/form/form';
export type { ColumnReference } from './query/conditions/column-reference';
export type { Sort } from './query/paging/order';
export type { Paginator, Paging, Position } from './query/paging/paginator';
export type { Facets } from './query/rows/facets';
export type { RefineOptions, RowAt } from './query/rows/refine';
export type { Row } from './query/rows/row';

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
export { ResourceController, type IdOf } from './resource/resource.controller';
export { Resource } from './resource/resource.decorator';
export type { OperationOptions, ResourceExportOptions, ResourceOptions } from './resource/resource.options';
export type { BulkOperation } from './resource/bulk/bulk-operations';
export type { Operation } from './resource/operations';

// Requests and responses
export type { ErrorDescription, ErrorHandlingOptions } from './errors/error.options';
export { CurrentLocale } from './locale/current-locale.decorator';
export type { LocaleOptions, TranslatableMessage } from './locale/locale.options';
export { Returns, type ReturnsOptions } from './responses/returns.decorator';
export { Validation, type RouteValidationOptions } from './validation/validation.decorator';
export type { BodyMode, ValidationOptions } from './validation/validation.options';

// Access and rate limits
export type { AccessRule, Identity } from './query/access/identity';
export { Authorize, Public } from './auth/access.decorators';
export { apiKeyAuthenticator, type ApiKeyAuthenticatorOptions } from './auth/api-key-authenticator';
export type { AuthOptions } from './auth/auth.options';
export type { Authenticator, Caller, Lookup, SecurityScheme } from './auth/authenticator';
export { CurrentIdentity } from './auth/current-identity.decorator';
export { jwtAuthenticator, type JwtAuthenticatorOptions } from './auth/jwt-authenticator';
export { passportAuthenticator, type PassportAuthenticatorOptions } from './auth/passport-authenticator';
export type { PlatformRequest } from './http/request-response';
export { RateLimit } from './rate-limit/rate-limit.decorator';
export type { RateLimitOptions } from './rate-limit/rate-limit.options';
export type { ClientKey, RateLimitContext, RateLimitRule } from './rate-limit/rate-limit-rule';
export type { JwksOptions } from './auth/jwks-cache';
export type { Claims, JwtAlgorithm } from './auth/jwt-key';
export type { JwtKeyOptions } from './auth/jwt-verifier';
export type { PassportStrategy } from './auth/run-strategy';
export type { RouteDecorator } from './routes/route-declarations';

// OpenAPI and set-up
export { createOpenApiDocument } from './openapi/create-openapi-document';
export { swaggerUiOptions } from './openapi/swagger-ui-options';
export { discoverControllers } from './discovery/discover-controllers';
