import type { ListQuery } from '../../query/list-query';
import { QueryString } from '../query-string';
import { urlOf } from '../read-query';
import { appliedParameters, isFilter } from './applied-parameters';
import { buildFields, type LooseField } from './build-fields';
import { buildInput, type LooseInput } from './build-input';
import type { FilterForm, FilterFormOptions, FormField, FormInput } from './form';
import { formRequest, type FormRequest } from './form-request';
import { unsentParameter } from './sent-parameters';
import { sortField } from './sort-field';

/**
 * Builds the data of an HTML filter form for a list, filled in from the request, for any template engine. With
 * `lenient` on `@List`, bad input reaches the handler, and the form holds its errors.
 *
 * @example
 * ```ts
 * @Get()
 * async show(
 *   @List(AnimalDto, { lenient: true }) query: ListQuery<AnimalDto>,
 *   @Res({ passthrough: true }) response: Response,
 * ) {
 *   const form = filterForm(query, { fields: ['search', 'species', 'born_on'] });
 *   response.status(form.status);
 *   return render({ form, page: await this.animals.list(query) });
 * }
 * ```
 */
export function filterForm<T>(query: ListQuery<T>, options: FilterFormOptions = {}): FilterForm {
  const request = formRequest(query.state, options);
  const { origin, spelling, parameters, labels } = request;
  const { contract, issues } = query.state;
  const { id = 'filters' } = options;

  const inputs: FormInput[] = [];
  const ids = new Set<string>();
  const place = (loose: LooseInput, field: string): FormInput => {
    const stem = `${id}-${loose.name.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/-$/, '')}`;
    let unique = stem;
    for (let suffix = inputs.length; ids.has(unique); suffix++) unique = `${stem}-${suffix}`;
    const label = (loose.name === field ? undefined : labels.get(loose.name)) ?? loose.label;
    const choices = loose.choices.map((choice) => ({
      ...choice,
      label: labels.get(`${loose.name}=${choice.value}`) ?? choice.label,
    }));
    const input = { ...loose, id: unique, form: id, label, choices };
    ids.add(unique);
    inputs.push(input);
    return input;
  };
  const placeField = (field: LooseField): FormField => ({
    ...field,
    inputs: field.inputs.map((input) => place(input, field.name)),
  });

  const fields = buildFields(request).map(placeField);
  const sort = options.sort ? placeField(sortField(request, options.sort)) : undefined;
  const { limit, position } = spelling.names;
  const pageSize = limit === false ? undefined : place(pageSizeInput(limit, request), limit);

  const kept = parameters.filter(({ base, errors }) => base !== position && errors.length === 0);
  const shown = new Set([limit, ...[...fields, ...(sort?.inputs ?? [])].map(({ name }) => name)]);
  const placed = new Set(inputs.flatMap(({ errors }) => errors.map(({ message }) => message)));
  const unfiltered = kept.filter(({ name, base }) => !isFilter(name, request) || contract.filters.get(base)?.required);
  const joined = (sent: typeof kept) => QueryString.parse(sent.map(({ raw }) => raw).join('&'));
  return {
    id,
    method: 'get',
    action: urlOf(origin.path, QueryString.parse('')),
    status: issues.length > 0 ? 422 : 200,
    fields,
    named: Object.fromEntries(fields.map((field) => [field.name, field])),
    sort,
    pageSize,
    hidden: kept.filter(({ base }) => !shown.has(base)).map(({ name, value }) => ({ name, value, form: id })),
    errors: issues.filter(({ message }) => !placed.has(message)),
    resetUrl: urlOf(origin.path, joined(unfiltered)),
    queryString: joined(appliedParameters(request)).toString(),
  };
}

function pageSizeInput(name: string, { state, parameters, labels }: FormRequest): LooseInput {
  const { pageSizes, defaultLimit } = state.settings;
  const choices = pageSizes?.map((size) => ({ value: `${size}`, label: `${size}` }));
  const sent = parameters.findLast(({ base, value }) => base === name && value.trim() !== '');
  return buildInput({ name, label: labels.get(name) ?? 'Page size', shape: { type: 'integer' }, choices }, [
    sent ?? unsentParameter(name, `${defaultLimit}`),
  ]);
}
