import { searchPaths } from '../check/check-search';
import { follow } from '../check/follow';
import { buildInput, type LooseInput } from './build-input';
import { filterInputs } from './filter-inputs';
import type { FormField } from './form';
import { formError, type FormRequest } from './form-request';
import { labelOf } from './label-of';
import { mayUse } from './may-use';
import { unsentParameter } from './sent-parameters';

export type LooseField = Omit<FormField, 'inputs'> & { readonly inputs: readonly LooseInput[] };

/** The fields that the options name, without those that would refuse this caller. */
export function buildFields(request: FormRequest): LooseField[] {
  const { state, spelling, parameters, options, labels } = request;
  const { contract, context = {} } = state;
  const search = searchPaths(contract).length > 0 && spelling.names.search;
  const scope = contract.ownership !== undefined && spelling.names.scope;
  const own = [...contract.filters.values()].filter(({ hidden }) => !hidden).map(({ name }) => name);
  const names = [search, scope, ...own].filter((name) => name !== false);
  const sentAs = (name: string) => parameters.filter(({ base, value }) => base === name && value !== '');

  function searchField(name: string, label = 'Search'): LooseField {
    const sent = sentAs(name);
    const words = sent[0] && { ...sent[0], value: sent.map(({ value }) => value).join(' ') };
    const input = buildInput({ name, label, shape: { type: 'string' } }, words ? [words] : []);
    return { name, label, description: undefined, inputs: [{ ...input, type: 'search' }] };
  }

  function scopeField(name: string, label = 'Scope'): LooseField {
    const { all, mine, others } = contract.ownership!.names;
    const members = [all, mine, others];
    const choices = members.map((value) => ({ value, label: labelOf(value) }));
    const sent = sentAs(name).at(-1) ?? unsentParameter(name, all);
    const input = buildInput({ name, label, shape: { type: 'enum', members }, choices }, [sent]);
    return { name, label, description: undefined, inputs: [input] };
  }

  function filterField(path: string, label = labelOf(path)): LooseField | undefined {
    const { relations, contract: owner, rest } = follow(contract, path, 'filter');
    const filter = owner.filters.get(rest);
    if (!filter || filter.hidden || (filter.apply && relations.length > 0)) {
      throw formError(
        state,
        `"${path}" is no filter that clients may use`,
        `Choose from ${names.join(', ')}, or a path to a related DTO's filter`,
      );
    }
    if (!mayUse(relations, filter.targets, context.identity)) return undefined;
    const isId = owner.id.some((field) => field.name === rest);
    const required = filter.required === true && relations.length === 0;
    const inputs = filterInputs({ path, label, filter, isId, required }, request);
    const field = { name: path, label, description: filter.description, inputs };
    if (!required) return field;
    const [first, ...others] = inputs as [LooseInput, ...LooseInput[]];
    const missing = state.issues.filter(({ property, code }) => property === path && code === 'required');
    return { ...field, required: true, inputs: [{ ...first, errors: [...first.errors, ...missing] }, ...others] };
  }

  const shown = [...new Set(options.fields ?? names)];
  const stray = options.checkboxes?.find((name) => !shown.includes(name) || name === search || name === scope);
  if (stray !== undefined)
    throw formError(state, `checkboxes names "${stray}", which is no filter of the form`, 'Name a filter in fields');

  return shown.flatMap((name) => {
    if (name === search) return searchField(name, labels.get(name));
    if (name === scope) return context.identity ? scopeField(name, labels.get(name)) : [];
    return filterField(name, labels.get(name)) ?? [];
  });
}
