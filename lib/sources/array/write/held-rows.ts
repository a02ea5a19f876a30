import { isDeepStrictEqual } from 'node:util';
import type { Contract } from '../../../query/fields/contract';
import { valueAt, type Row } from '../../../query/rows/row';
import type { ArrayOptions, ArrayRelation } from '../array-options';
import { relationOptions } from '../array-references';
import type { Draft } from './draft';

/** One relation of one array. */
interface Holding {
  readonly holders: readonly object[];
  readonly name: string;
  readonly link: ArrayRelation;
}

/** Reads use the related objects that a row holds, so a write must keep those objects in step with the foreign keys. */
export class HeldRows {
  private readonly holdings: Holding[] = [];
  /** Whether a relation is to-many, where the DTO tells. */
  private readonly many = new Map<ArrayRelation, boolean>();

  constructor(rows: readonly object[], options: ArrayOptions, contract?: Contract) {
    const gather = (holders: readonly object[], { relations = {} }: ArrayOptions) => {
      for (const [name, link] of Object.entries(relations)) {
        if (this.holdings.some((each) => each.link === link)) continue;
        this.holdings.push({ holders, name, link });
        gather(link.rows, link);
      }
    };
    gather(rows, options);
    for (const [relation, link] of contract ? relationOptions(contract, options) : [])
      this.many.set(link, relation.many);
  }

  /** The arrays that the relations lead to. */
  get arrays(): (readonly object[])[] {
    return this.holdings.map(({ link }) => link.rows);
  }

  isMany(link: ArrayRelation, held: unknown): boolean {
    return this.many.get(link) ?? Array.isArray(held);
  }

  /** Updates the rows that hold added, changed or removed rows, so that each is held only where its key now matches. */
  relink(draft: Draft, array: readonly object[], rows: readonly object[], areRemoved: boolean): void {
    const changed = new Set(rows);
    for (const { holders, name, link } of this.holdings.filter((each) => each.link.rows === array)) {
      if (Object.keys(link.on).length === 0 && !areRemoved) continue;
      for (const holder of holders as Row[]) {
        const held = [holder[name] ?? []].flat() as object[];
        const linked = areRemoved ? [] : rows.filter((row) => isLinked(holder, row, link.on));
        const next = [
          ...held.filter((row) => !changed.has(row) || linked.includes(row)),
          ...linked.filter((row) => !held.includes(row)),
        ];
        if (next.length === held.length && next.every((row, at) => row === held[at])) continue;
        // Skip a relation that no DTO declares and the row has never held, since it is unknown whether it is an array.
        if (this.many.has(link) || name in holder)
          draft.assign(holder, { [name]: this.isMany(link, holder[name]) ? next : (next.at(-1) ?? null) });
      }
    }
  }
}

export function at(row: object, property: string): unknown {
  return valueAt(row, property.split('.'));
}

/** As in SQL, NULL equals nothing. */
export function isLinked(row: object, other: object, on: Readonly<Record<string, string>>): boolean {
  return Object.entries(on).every(
    ([own, theirs]) => at(row, own) != null && isDeepStrictEqual(at(row, own), at(other, theirs)),
  );
}
