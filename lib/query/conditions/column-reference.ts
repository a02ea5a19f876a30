import type { Field } from '../fields/contract';

/** A reference to a column inside raw SQL. Create one with `sql.column`. */
export class ColumnReference {
  constructor(
    readonly property: string,
    /** @internal Lets a custom operator reach a path inside JSON. */
    readonly field?: Field,
  ) {}
}
