// Defining a source
export { defineSource } from './sources/define/define-source';
export type { SourceFeature } from './sources/define/features';
export type { LockablePage, SourceDefinition, SourcePage, WriteInfo } from './sources/define/source-definition';
export type { Mismatch, SourceUse } from './query/source/source';

// The query
export type { SourceQuery } from './query/source/source-query';
export type { Comparator, Condition } from './query/conditions/condition';
export type { CharSet, TextPattern } from './query/conditions/text-pattern';
export type { Contract, Derivation, Field, FieldPath, Relation, SortKey } from './query/fields/contract';
export type { AggregateGroup, AggregationPlan, Measure } from './query/rows/aggregation';
export type { Facet, FacetValue } from './query/rows/facets';
export type { Include, Refinement, Selection } from './query/rows/selection';
export type { Scalar, ValueShape } from './query/values/value-type';
export { refinementOf } from './query/source/refinement-of';
export { textMatcher } from './query/in-memory/text-matcher';
export { scalarOf } from './sources/define/scalar-of';
export { sqlParts, type SqlPart } from './sources/define/sql-parts';
export { compareValues } from './query/values/compare-values';

// Its rows
export { pageOf, shapeRows, type PageOptions, type RowAccess } from './sources/define/page-of';

// Writes
export type { Join, Reference, Schema } from './query/source/schema';
export {
  defineSchema,
  type ColumnDescription,
  type RelationDescription,
  type TableDescription,
  type SchemaTables,
} from './sources/define/define-schema';
export type { Assignment } from './sources/write/assignments';
export { violation, type ViolationKind } from './sources/write/violation';
export type { Attempt, Change, Found, Key, Link, Reach, SimpleWrite, WriteSteps } from './sources/write/write-steps';

// Testing it
export { conformanceTests } from './sources/conformance/conformance-tests';
export type {
  ConformanceColumn,
  ConformanceOptions,
  ConformanceRelation,
  ConformanceTable,
  ConformanceTables,
  ConformanceTest,
} from './sources/conformance/conformance-options';
