import type { AggregationPlan } from '../query/aggregation';
import type { Contract } from '../query/contract';
import type { ListSettings } from '../query/list-settings';
import type { Syntax } from './syntax';

/** All that is known about a list before any request. */
export interface ListDefinition {
  readonly contract: Contract;
  readonly settings: ListSettings;
  readonly syntax: Syntax;
  /** @internal */
  readonly aggregation: AggregationPlan | undefined;
}
