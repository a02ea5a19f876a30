import { DeclarationError } from '../../query/errors/errors';
import { placed } from '../../query/errors/placed';
import { Unavailable } from '../../query/errors/unavailable';
import type { Store, Tried } from './store';

/**
 * The error of a step for one item. Explaining it may need another statement, so `explain` is called after the
 * rollback.
 */
export class FailedStep extends Error {
  constructor(
    cause: unknown,
    readonly path: string,
    readonly explain: () => Promise<unknown>,
  ) {
    super('A step of a write has failed', { cause });
  }
}

/** Whether an error is unrelated to the items, so that writing them in smaller groups would not help. */
export function isFatal(error: unknown): boolean {
  return error instanceof Unavailable || error instanceof DeclarationError;
}

/**
 * Runs one step for all items at once. A database does not say which row it rejected, so after an error the items are
 * split in half until the failing one is found.
 */
export async function runStep<Item extends { readonly path: string }, Result>(
  store: Store,
  items: readonly Item[],
  step: (store: Store, items: readonly Item[]) => Promise<readonly Result[] | void>,
  attemptOf: (item: Item) => Tried,
): Promise<readonly Result[]> {
  if (items.length < 2 || store.isObserved) {
    const results: Result[] = [];
    for (const item of items) {
      try {
        results.push(...((await step(store, [item])) ?? []));
      } catch (error) {
        if (isFatal(error)) throw error;
        throw new FailedStep(error, item.path, async () =>
          placed(await store.explain(error, attemptOf(item)), item.path),
        );
      }
    }
    return results;
  }

  try {
    return (await store.savepoint((inner) => step(inner, items))) ?? [];
  } catch (error) {
    if (isFatal(error)) throw error;
  }
  const middle = items.length >> 1;
  const first = await runStep(store, items.slice(0, middle), step, attemptOf);
  return [...first, ...(await runStep(store, items.slice(middle), step, attemptOf))];
}
