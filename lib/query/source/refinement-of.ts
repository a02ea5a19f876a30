import { TRUE } from '../conditions/condition';
import { defaultOrder } from '../paging/order';
import type { Include, Refinement } from '../rows/selection';

/** Which children of an included to-many relation each parent gets, whether or not the request has refined them. */
export function refinementOf({ relation, refinement }: Pick<Include, 'relation' | 'refinement'>): Refinement {
  return refinement ?? { condition: TRUE, order: defaultOrder(relation.target).keys, limit: relation.limit };
}
