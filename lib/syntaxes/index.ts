export { apiFiltersSyntax } from './compatible/api-filters.syntax';
export { doctrinePaginatorSyntax, type DoctrinePaginatorOptions } from './compatible/doctrine-paginator.syntax';
export { filterManagerSyntax } from './compatible/filter-manager.syntax';
export { httpDoctrineSyntax, type HttpDoctrineOptions } from './compatible/http-doctrine.syntax';
export { monterSyntax, type MonterOptions } from './compatible/monter.syntax';
export { nestjsPaginateSyntax, type NestjsPaginateOptions } from './compatible/nestjs-paginate.syntax';
export { reactAdminSyntax } from './compatible/react-admin.syntax';
export { refineSyntax } from './compatible/refine.syntax';
export { verclamSyntax, type VerclamOptions } from './compatible/verclam.syntax';
export { nativeSyntax } from './native/native.syntax';

export type { Quantifier } from '../query/conditions/condition';
export type { OperatorRegistry } from '../query/conditions/operators';
export type { ConditionSettings } from '../query/conditions/read-where';
export type { Filter, Ownership, SortRule } from '../query/fields/contract';
export type { ListSettings } from '../query/list-settings';
export type { LinkChange } from '../query/query-state';
export { defineSyntax, type SyntaxParts } from './define-syntax';
export { describeFilters, type Meaning, type OfferedFilter } from './describe-filters';
export { splitBrackets, type QueryParameter, type QueryString } from './query-string';
export type {
  AnsweredRequest,
  ListDefinition,
  ParameterDescription,
  Schema,
  Syntax,
  SyntaxDescription,
} from './syntax';
export type { FieldTerm, FilterTerm, RefinementTerms, Sent, SortTerm, Terms } from './terms';
