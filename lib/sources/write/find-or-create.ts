import { findRows, keyText, looseText } from './find-rows';
import type { Item, RowWriter } from './row-writer';
import { FailedStep } from './steps';
import type { Query } from './store';
import type { Found, Key } from './write-steps';

/**
 * Finds the row for each key, and creates those that are missing. If another request creates the same row meanwhile,
 * the unique index rejects ours and we use theirs.
 *
 * @param itemAt the item that creates the row for the key at an index.
 */
export async function findOrCreate(
  writer: RowWriter,
  shown: Query,
  keys: readonly Key[],
  itemAt: (at: number) => Item,
): Promise<{ row: Found; isNew: boolean }[]> {
  const results: { row: Found; isNew: boolean }[] = [];
  let open = keys.map((_, at) => at);
  let failure: FailedStep | undefined;

  for (;;) {
    const found = await findRows(
      writer.store,
      shown,
      open.map((at) => keys[at]!),
    );
    found.forEach((row, index) => row && (results[open[index]!] = { row, isNew: false }));
    if (failure && found.every((row) => !row)) throw failure;
    open = open.filter((at) => !results[at]);

    // Of keys that a collation may treat as equal, only the first is created, and the next round finds it for the
    // others. All requests insert in the same order, so that they wait for each other and do not deadlock.
    const firsts = new Map(open.map((at) => [looseText(keys[at]!), at] as const).reverse());
    const creating = [...firsts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, at]) => at);
    if (creating.length === 0) return results;
    try {
      const rows = await writer.store.savepoint((store) => writer.with(store).create(creating.map(itemAt), shown));
      const byText = new Map(creating.map((at, index) => [keyText(keys[at]!), rows[index]!]));
      for (const at of open) {
        const row = byText.get(keyText(keys[at]!));
        if (row) results[at] = { row, isNew: true };
      }
      [open, failure] = [open.filter((at) => !results[at]), undefined];
    } catch (error) {
      if (!(error instanceof FailedStep)) throw error;
      failure = error;
    }
  }
}
