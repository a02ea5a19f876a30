import type { Issue } from '../../query/errors/errors';
import type { Facets } from '../../query/rows/facets';

/** A GET form as plain data. Nothing in it is escaped: that is the template engine's job. */
export interface FilterForm {
  /** The form's `id` attribute. */
  readonly id: string;
  /** The form's `method` attribute. */
  readonly method: 'get';
  /** The form's `action` attribute: the request's path. */
  readonly action: string;
  /** The HTTP status to respond with: 422 if any parameter was invalid. */
  readonly status: 200 | 422;
  /** The search, the owner's scope and the filters. */
  readonly fields: readonly FormField[];
  /** The same fields by name, to place them one by one. */
  readonly named: Readonly<Record<string, FormField>>;
  /** The field that the `sort` option adds. It has a second input if the syntax has a separate direction parameter. */
  readonly sort?: FormField | undefined;
  /** The input for the page size. Absent if the `limit` parameter is turned off. */
  readonly pageSize: FormInput | undefined;
  /**
   * Hidden inputs for the valid parameters that have no input of their own, such as the order. The page is not among
   * them, so submitting returns to the first page.
   */
  readonly hidden: readonly { readonly name: string; readonly value: string; readonly form: string }[];
  /** The errors that belong to no input, such as an invalid order. */
  readonly errors: readonly Issue[];
  /** The URL for a reset link. It keeps only the required filters, the order and the page size. */
  readonly resetUrl: string;
  /** The valid filters and the order, without `?`, for a link to another route such as an export. */
  readonly queryString: string;
}

/** One filter of a form. A range has two inputs, and each further parameter that was sent for the filter adds one. */
export interface FormField {
  /** The filter's name or path. */
  readonly name: string;
  /** The text of the field's label. */
  readonly label: string;
  /** The filter's `description`. */
  readonly description: string | undefined;
  /** Set for a required filter, of which at least one input must be filled in. */
  readonly required?: boolean;
  /** The field's controls. */
  readonly inputs: readonly FormInput[];
}

/** One control of a filter form: an input, a select or a group of checkboxes. */
export interface FormInput {
  /** The `id` attribute, which is unique in the form. */
  readonly id: string;
  /** The query parameter, such as `fee[gte]`. */
  readonly name: string;
  /** The form's id, so that the control can sit outside the form's tag. */
  readonly form: string;
  /** The text of the control's label. */
  readonly label: string;
  /** The kind of control. It is `text` if a browser would clear the sent value from a `number` or `date` input. */
  readonly type: 'text' | 'search' | 'number' | 'date' | 'select' | 'checkbox';
  /** The value as it was sent, even if it is invalid. A select or checkboxes show it through `choices`. */
  readonly value: string;
  /** The options of a select, or one item for each checkbox. Other inputs have none. */
  readonly choices: readonly FormChoice[];
  /** Whether several choices can be selected. */
  readonly multiple: boolean;
  /** The `step` attribute of a `number` input. */
  readonly step?: '1' | 'any';
  /** The validation errors of the sent value. */
  readonly errors: readonly Issue[];
}

/** One option of a select, or one checkbox. */
export interface FormChoice {
  /** The `value` attribute. */
  readonly value: string;
  /** The text to show. */
  readonly label: string;
  /** Whether the option is selected, or the checkbox is checked. */
  readonly selected: boolean;
  /** With the option `counts`, the number of rows that have this value. */
  readonly count?: number;
}

/** The options of `filterForm`. */
export interface FilterFormOptions {
  /** The form's id, and the prefix of its inputs' ids. @default 'filters' */
  readonly id?: string;
  /** The fields, in order: filters, paths such as `shelter.city`, `search` and `scope`. @default all the DTO's own */
  readonly fields?: readonly string[];
  /**
   * Labels for a field, an input such as `fee[gte]`, or a choice such as `order_by=-fee`.
   * @default made from the name
   */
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
