import type { Row } from '../../../query/rows/row';
import { copyOf } from '../../../query/rows/set-at';

/** An array, and the three ways in which a write changes it. */
export interface Rows {
  readonly all: readonly object[];
  add(row: object): void;
  change(row: object, properties: Row): void;
  remove(row: object): void;
}

/** Changes objects in place, since other arrays hold them as relations. */
export function rowsOf(all: object[]): Rows {
  return {
    all,
    add: (row) => void all.push(row),
    change: (row, properties) => void Object.assign(row, properties),
    remove: (row) => void (all.includes(row) && all.splice(all.indexOf(row), 1)),
  };
}

/** A transaction's own view of some rows. Nobody else sees its changes before `commit`. */
export class Draft implements Rows {
  readonly all: object[];
  private readonly log: (() => void)[] = [];
  private readonly copies = new Map<object, object>();
  private readonly originals = new Map<object, object>();

  constructor(private readonly base: Rows) {
    this.all = [...base.all];
  }

  add(row: object): void {
    this.all.push(row);
    this.log.push(() => this.base.add(row));
  }

  change(row: object, properties: Row): void {
    const original = this.originals.get(row) ?? row;
    if (!this.copies.has(original)) {
      const copy = copyOf(original);
      this.all[this.all.indexOf(original)] = copy;
      this.copies.set(original, copy);
      this.originals.set(copy, original);
    }
    Object.assign(this.copies.get(original)!, properties);
    this.log.push(() => this.base.change(original, properties));
  }

  remove(row: object): void {
    const original = this.originals.get(row) ?? row;
    this.all.splice(this.all.indexOf(this.copies.get(original) ?? original), 1);
    this.log.push(() => this.base.remove(original));
  }

  commit(): void {
    for (const apply of this.log) apply();
  }
}
