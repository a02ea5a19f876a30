import { leavesScope } from '../../query/access/fixed-values';
import { and, conjunctsOf, not, or, some, TRUE, type Condition } from '../../query/conditions/condition';
import { RequestError } from '../../query/errors/errors';
import { placed } from '../../query/errors/placed';
import { isParent, openFields } from '../../query/source/parents';
import type { Reference } from '../../query/source/schema';
import { uncheckableReference } from '../references';
import type { Assignment } from './assignments';
import { keyText } from './find-rows';
import { reachByReading } from './reach-by-reading';
import type { Query, Store } from './store';
import { violation } from './violation';
import type { Key } from './write-steps';

interface Written {
  readonly path: string;
  readonly assigned: readonly Assignment[];
}

/**
 * Refuses a write that points at a row outside the caller's scope, before any constraint or listener can see that row.
 * Such a row gets the same error as a missing one, so that ids cannot be probed. Returns the references that each row
 * writes.
 *
 * @param condition all that the rows must match.
 */
export async function checkReferences(
  store: Store,
  query: Query,
  condition: Condition,
  rows: readonly Written[],
): Promise<Reference[][]> {
  const { contract } = query.state;
  const written = rows.map((): Reference[] => []);
  for (const reference of store.schema.references(contract)) {
    const { relation, unknownTo } = reference;
    if (unknownTo === 'dto' && !isParent(query, reference)) continue;
    const fields = unknownTo === 'source' ? openFields(query, reference) : reference.fields;
    const keys = new Map<string, { key: Key; path: string }>();
    rows.forEach(({ assigned, path }, at) => {
      const key = fields.flatMap((field) => assigned.find((each) => each.field === field) ?? []);
      if (key.every(({ value }) => value == null)) return;
      if (unknownTo === 'source') throw uncheckableReference(contract, reference);
      written[at]!.push(reference);
      if (key.every(({ value }) => value != null) && !keys.has(keyText(key))) keys.set(keyText(key), { key, path });
    });

    // The written row's own scope may test the related row.
    const asked = conjunctsOf(condition).flatMap((each) =>
      each.kind === 'some' && each.relation === relation ? each.condition : [],
    );
    if (!reference.isRestricted && asked.length === 0) continue;
    const shapeOf = ({ key }: { key: Key }) => key.map(({ field }) => field.name).join();
    for (const shape of new Set([...keys.values()].map(shapeOf)))
      await checkReach(
        store,
        query,
        reference,
        [...keys.values()].filter((each) => shapeOf(each) === shape),
        and(asked),
      );
  }
  return written;
}

/** If the keys are refused, they are split in half until the first bad key is found. */
async function checkReach(
  store: Store,
  query: Query,
  reference: Reference,
  keys: readonly { key: Key; path: string }[],
  asked: Condition,
): Promise<void> {
  const values = keys.map(({ key }) => key);
  const looking = store.hasReach
    ? store.reach(query, reference, values, asked)
    : reachByReading(store, query, reference, values, asked);
  const reach = await looking.catch((error: unknown) => {
    // A value that its column cannot hold.
    if (!(error instanceof RequestError) || error.status !== 422) throw error;
    if (keys.length === 1) throw placed(error, keys[0]!.path);
    return 'hidden';
  });
  if (reach === 'found' || (reach === 'missing' && !reference.certain)) return;
  if (keys.length === 1)
    throw placed(reach === 'outside' ? leavesScope() : violation('reference', reference.fields), keys[0]!.path);
  const middle = keys.length >> 1;
  for (const half of [keys.slice(0, middle), keys.slice(middle)])
    await checkReach(store, query, reference, half, asked);
}

/** The condition that a stored row's reference is unset, or leads to a row that the caller can see. */
export function isReachable({ relation, fields, certain }: Reference): Condition {
  const unset = certain
    ? fields.map((field) => not({ kind: 'present', field }))
    : [not({ kind: 'some', relation, condition: TRUE, scoped: false })];
  return or([...unset, some([relation], TRUE)]);
}
