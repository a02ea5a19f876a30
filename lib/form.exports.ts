export { filterForm } from './syntaxes/form/filter-form';
export type { FilterForm, FilterFormOptions, FormField, FormInput } from './syntaxes/form/form';
