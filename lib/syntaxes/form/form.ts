import type { Issue } from '../../query/errors/errors';
import type { Facets } from '../../query/rows/facets';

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
  /** The select of the `sort` option. It has a second input in a syntax that sends the direction apart. */
  readonly sort?: FormField | undefined;
  /** Absent if the `limit` parameter is turned off. */
  readonly pageSize: FormInput | undefined;
  /** Every good parameter that has no input, such as the order. Submitting returns to the first page. */
  readonly hidden: readonly { readonly name: string; readonly value: string; readonly form: string }[];
  /** The faults that belong to no input, such as a bad order. */
  readonly errors: readonly Issue[];
  /** The same list with only its required filters, in the same order and page size. */
  readonly resetUrl: string;
  /** The good filters and the order, without `?`, for a link to another route such as an export. */
  readonly queryString: string;
}

/** One filter. A range has two inputs, and whatever else the URL says about the filter adds more. */
export interface FormField {
  readonly name: string;
  readonly label: string;
  readonly description: string | undefined;
  /** Set for a required filter, of which at least one input must be filled in. */
  readonly required?: boolean;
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
  readonly type: 'text' | 'search' | 'number' | 'date' | 'select' | 'checkbox';
  /** As it was sent, good or bad. A select or checkboxes show it through `choices`. */
  readonly value: string;
  /** The options of a select, or one item for each checkbox. Other inputs have none. */
  readonly choices: readonly FormChoice[];
  readonly multiple: boolean;
  /** For a number. */
  readonly step?: '1' | 'any';
  readonly errors: readonly Issue[];
}

export interface FormChoice {
  readonly value: string;
  readonly label: string;
  readonly selected: boolean;
  /** With the option `counts`, the number of rows that have this value. */
  readonly count?: number;
}

export interface FilterFormOptions {
  /** The form's id, and the prefix of its inputs' ids. @default 'filters' */
  readonly id?: string;
  /** The fields, in order: filters, paths such as `shelter.city`, `search` and `scope`. @default all the DTO's own */
  readonly fields?: readonly string[];
  /** Labels for a field, an input such as `fee[gte]`, or a choice such as `order_by=-fee`. @default made from the name */
  readonly labels?: Readonly<Record<string, string>>;
  /** Makes a filter a select with these choices. @default an enum's members, or yes and no */
  readonly choices?: Readonly<Record<string, readonly (string | number | { value: string | number; label: string })[]>>;
  /** A page's `facets`, which give each choice of their filters a `count`. */
  readonly counts?: Facets | undefined;
  /** The filters to show as checkboxes: one for a boolean, and otherwise one for each choice. */
  readonly checkboxes?: readonly string[];
  /** Adds a select for the order, with these fields or with all of the DTO's own sortable ones. @default false */
  readonly sort?: boolean | readonly string[];
  /** The label of the choice that filters nothing. @default 'Any' */
  readonly anyLabel?: string;
}
