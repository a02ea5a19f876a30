import type { Filter } from '../../query/fields/contract';
import type { ValueShape } from '../../query/values/value-type';
import type { ListDefinition } from '../syntax';

/** How a syntax names the parameters of one list, which is all that a form needs to know about it. */
export interface FormSpelling {
  /** `false` where the list has no such parameter. */
  readonly names: Readonly<
    Record<'search' | 'scope' | 'expression' | 'limit' | 'position' | 'order' | 'direction', string | false>
  >;
  /**
   * The filters or the reserved name that a parameter refers to. There are several only if it tests several filters.
   */
  subjects(name: string): readonly string[];
  /** The `property` that a parameter's errors can have. */
  properties(name: string): readonly string[];
  /** What a parameter asks of its filter. */
  read(name: string, filter: Filter): FilterTest;
  /** The parameter for a filter's first operator. With `several`, its repeats are alternatives. */
  plainName(path: string, filter: Filter, several: boolean): string;
  /** The parameter for an operator, or for one end of `between`. */
  operatorName(path: string, operator: string, end?: 0 | 1): string;
  /** Whether a parameter holds only one end of `between`. */
  isRangeEnd(name: string, value: string): boolean;
}

export interface FilterTest {
  readonly operator: string;
  readonly negated: boolean;
  /** The key of `name[0]` or `name[]`. */
  readonly index: string | undefined;
  /** Whether the parameter's repeats make one test, as its alternatives or the items of its list. */
  readonly joinsRepeats: boolean;
  /** How the parameter holds a list, if it takes a whole one. */
  readonly list: 'commas' | 'repeats' | undefined;
  /** For a parameter whose values are the syntax's own words. @default the operator's */
  readonly shape?: ValueShape;
}

/**
 * A syntax is identified by its `read` function, so that a copy of it supports forms as long as it reads the same URLs.
 */
type Reader = { readonly read: object };

const spellings = new WeakMap<object, (list: ListDefinition) => FormSpelling>();

export function setFormSpelling({ read }: Reader, spelling: (list: ListDefinition) => FormSpelling): void {
  spellings.set(read, spelling);
}

export function formSpellingOf({ read }: Reader, list: ListDefinition): FormSpelling | undefined {
  return spellings.get(read)?.(list);
}
