import { TRUE } from '../conditions/condition';
import { defaultOrder } from '../paging/order';
import type { Include, Refinement } from '../rows/selection';

/** The filter, order and limit for an included to-many relation: those of the request, or else the defaults. */
export function refinementOf({ relation, refinement }: Pick<Include, 'relation' | 'refinement'>): Refinement {
  return refinement ?? { condition: TRUE, order: defaultOrder(relation.target).keys, limit: relation.limit };
}
