import type { Issue } from '../../query/errors/errors';

/** A GET form as plain data. Nothing in it is escaped: that is the template engine's job. */
export interface FilterForm {
  readonly id: string;
  readonly method: 'get';
  readonly action: string;
  /** The status to answer with: 422 if any parameter was refused. */
  readonly status: 200 | 422;
  /** The search, the owner's scope and the filters. */
  readonly fields: readonly FormField[];
  /** The same fields by name, to place them one by one. */
  readonly named: Readonly<Record<string, FormField>>;
  /** Absent if the `limit` parameter is turned off. */
  readonly pageSize: FormInput | undefined;
  /** The order, and every other good parameter that has no input. Submitting returns to the first page. */
  readonly hidden: readonly { readonly name: string; readonly value: string; readonly form: string }[];
  /** The faults that belong to no input, such as a bad order. */
  readonly errors: readonly Issue[];
  /** The same list without filters, in the same order and page size. */
  readonly resetUrl: string;
}

/** One filter. A range has two inputs, and whatever else the URL says about the filter adds more. */
export interface FormField {
  readonly name: string;
  readonly label: string;
  readonly description: string | undefined;
  readonly inputs: readonly FormInput[];
}

export interface FormInput {
  readonly id: string;
  /** The query parameter, such as `fee[gte]`. */
  readonly name: string;
  /** The form's id, so that the control can sit outside the form's tag. */
  readonly form: string;
  readonly label: string;
  /** A value that a browser would blank in a `number` or `date` input makes it `text`. */
  readonly type: 'text' | 'search' | 'number' | 'date' | 'select';
  /** As it was sent, good or bad. A select shows it through its `choices`. */
  readonly value: string;
  /** Empty unless it is a select. */
  readonly choices: readonly { readonly value: string; readonly label: string; readonly selected: boolean }[];
  readonly multiple: boolean;
  /** For a number. */
  readonly step?: '1' | 'any';
  readonly errors: readonly Issue[];
}

export interface FilterFormOptions {
  /** The form's id, and the prefix of its inputs' ids. @default 'filters' */
  readonly id?: string;
  /** The fields, in order: filters, paths such as `shelter.city`, `search` and `scope`. @default all the DTO's own */
  readonly fields?: readonly string[];
  /** Labels by the name of a field, or of one input such as `fee[gte]`. @default made from the name */
  readonly labels?: Readonly<Record<string, string>>;
  /** Makes a filter a select with these choices. @default an enum's members, or yes and no */
  readonly choices?: Readonly<Record<string, readonly (string | number | { value: string | number; label: string })[]>>;
  /** The label of the choice that filters nothing. @default 'Any' */
  readonly anyLabel?: string;
}
