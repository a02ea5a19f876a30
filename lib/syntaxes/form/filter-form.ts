import { DeclarationError } from '../../query/errors/errors';
import type { ListQuery } from '../../query/list-query';
import type { Origin, QueryState } from '../../query/query-state';
import { readNative } from '../native/read-native';
import { QueryString } from '../query-string';
import { urlOf, type UrlOrigin } from '../read-query';
import { buildFields } from './build-fields';
import { buildInput, type LooseInput } from './build-input';
import type { FilterForm, FilterFormOptions, FormInput } from './form';
import { sentParameters, type SentParameter } from './sent-parameters';

/**
 * The GET form of a list, filled in from its request, as data for any template engine. With `lenient`, bad input
 * reaches the handler, and the form holds its errors.
 *
 * @example
 * ```ts
 * @Get()
 * async show(@List(AnimalDto, { lenient: true }) query: ListQuery<AnimalDto>, @Res({ passthrough: true }) response: Response) {
 *   const form = filterForm(query, { fields: ['search', 'species', 'born_on'] });
 *   response.status(form.status);
 *   return render({ form, page: await this.animals.list(query) });
 * }
 * ```
 */
export function filterForm<T>(query: ListQuery<T>, options: FilterFormOptions = {}): FilterForm {
  const { state } = query;
  const { origin, contract, settings, issues } = state;
  if (!isNative(origin)) {
    throw new DeclarationError(
      `filterForm of ${contract.name}`,
      'a form needs the native syntax',
      'Give this route @List(Dto, { syntax: nativeSyntax() })',
    );
  }
  const { id = 'filters' } = options;
  const labels = new Map(Object.entries(options.labels ?? {}));
  const parameters = sentParameters(origin, state);

  const inputs: FormInput[] = [];
  const ids = new Set<string>();
  const place = (loose: LooseInput, field: string): FormInput => {
    const stem = `${id}-${loose.name.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/-$/, '')}`;
    let unique = stem;
    for (let suffix = inputs.length; ids.has(unique); suffix++) unique = `${stem}-${suffix}`;
    const label = (loose.name === field ? undefined : labels.get(loose.name)) ?? loose.label;
    const input = { ...loose, id: unique, form: id, label };
    ids.add(unique);
    inputs.push(input);
    return input;
  };

  const fields = buildFields(state, parameters, options, labels).map((field) => ({
    ...field,
    inputs: field.inputs.map((input) => place(input, field.name)),
  }));
  const { limit, [settings.strategy]: position } = settings.parameters;
  const pageSize = limit === false ? undefined : place(pageSizeInput(limit, state, parameters, labels), limit);

  const kept = parameters.filter(({ base, errors }) => base !== position && errors.length === 0);
  const shown = new Set([limit, ...fields.map(({ name }) => name)]);
  const placed = new Set(inputs.flatMap(({ errors }) => errors.map(({ message }) => message)));
  const unfiltered = kept.filter(({ base }) => !isFilter(base, state)).map(({ raw }) => raw);
  return {
    id,
    method: 'get',
    action: urlOf(origin.path, QueryString.parse('')),
    status: issues.length > 0 ? 422 : 200,
    fields,
    named: Object.fromEntries(fields.map((field) => [field.name, field])),
    pageSize,
    hidden: kept.filter(({ base }) => !shown.has(base)).map(({ name, value }) => ({ name, value, form: id })),
    errors: issues.filter(({ message }) => !placed.has(message)),
    resetUrl: urlOf(origin.path, QueryString.parse(unfiltered.join('&'))),
  };
}

function isNative(origin: Origin | UrlOrigin): origin is UrlOrigin {
  return 'list' in origin && origin.list.syntax.read === readNative;
}

function pageSizeInput(
  name: string,
  { settings: { pageSizes, defaultLimit } }: QueryState,
  parameters: readonly SentParameter[],
  labels: ReadonlyMap<string, string>,
): LooseInput {
  const choices = pageSizes?.map((size) => ({ value: `${size}`, label: `${size}` }));
  const sent = parameters.findLast(({ base, value }) => base === name && value.trim() !== '');
  return buildInput({ name, label: labels.get(name) ?? 'Page size', shape: { type: 'integer' }, choices }, [
    sent ?? { name, base: name, value: `${defaultLimit}`, raw: '', errors: [] },
  ]);
}

function isFilter(name: string, { contract, settings: { parameters, ignore } }: QueryState): boolean {
  if (ignore.includes(name)) return false;
  const reserved = [parameters.filter, parameters.search, parameters.scope].includes(name);
  return (
    reserved || contract.filters.get(name)?.hidden === false || !!contract.relations.get(name.split('.')[0]!)?.filter
  );
}
