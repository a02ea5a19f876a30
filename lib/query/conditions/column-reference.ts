import type { Field } from '../fields/contract';

/** A source's property inside raw SQL. */
export class ColumnReference {
  constructor(
    readonly property: string,
    /** @internal Lets a custom operator reach a path inside JSON. */
    readonly field?: Field,
  ) {}
}
