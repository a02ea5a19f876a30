import { leavesScope } from '../../query/access/fixed-values';
import { and, conjunctsOf, not, or, some, TRUE, type Condition } from '../../query/conditions/condition';
import type { ListQuery } from '../../query/list-query';
import { isParent, openFields, uncheckableReference, type Reference } from '../references';
import type { Assignment } from './assignments';
import type { Store } from './store';
import { violation } from './violation';

/**
 * Refuses a write that points at a row outside the caller's reach, before any constraint or listener can see that row.
 * Such a row gets the same error as a missing one, so that ids cannot be probed. Gives the references that are written.
 */
export async function checkReferences(
  store: Store,
  query: ListQuery<unknown>,
  references: readonly Reference[],
  assigned: readonly Assignment[],
): Promise<Reference[]> {
  const written: Reference[] = [];
  for (const reference of references) {
    const { relation, unknownTo } = reference;
    const fields = unknownTo === 'source' ? openFields(query, reference) : reference.fields;
    const given = assigned.filter(({ field }) => fields.includes(field));
    if (given.every(({ value }) => value == null) || (unknownTo === 'dto' && !isParent(query, reference))) continue;
    if (unknownTo === 'source') throw uncheckableReference(query.state.contract, reference);
    written.push(reference);

    // The row's own scope may lie behind the relation.
    const asked = conjunctsOf(query.condition).flatMap((each) =>
      each.kind === 'some' && each.relation === relation ? each.condition : [],
    );
    if ((!reference.isRestricted && asked.length === 0) || given.some(({ value }) => value == null)) continue;
    const reach = await store.reach(query, reference, [given], and(asked));
    if (reach === 'outside') throw leavesScope();
    if (reach === 'hidden' || (reach === 'missing' && reference.certain))
      throw violation('reference', reference.fields);
  }
  return written;
}

/** The condition that a stored row's reference is unset, or leads to a row that the caller can see. */
export function isReachable({ relation, fields, certain }: Reference): Condition {
  const unset = certain
    ? fields.map((field) => not({ kind: 'present', field }))
    : [not({ kind: 'some', relation, condition: TRUE, scoped: false })];
  return or([...unset, some([relation], TRUE)]);
}
