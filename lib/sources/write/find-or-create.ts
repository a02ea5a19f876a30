import { findRows, keyText, looseText } from './find-rows';
import type { Item, RowWriter } from './row-writer';
import { FailedStep } from './steps';
import type { Query } from './store';
import type { Found, Key } from './write-steps';

/**
 * The row for each key, which is created if there is none. Another request may create the same row meanwhile. The
 * unique index then refuses ours, and we take theirs.
 *
 * @param itemAt the item that creates the row for the key at a position.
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

    // Of spellings that a collation may take for one, the next round finds the others. All requests insert in one
    // order, so that they wait for each other and do not deadlock.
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
