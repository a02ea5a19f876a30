import { DeclarationError } from '../../query/errors/errors';
import type { QueryState } from '../../query/query-state';
import { mayFollow } from '../../query/rows/selection';
import { searchPaths } from '../check/check-search';
import { follow } from '../check/follow';
import { buildInput, type LooseInput } from './build-input';
import { filterInputs } from './filter-inputs';
import type { FilterFormOptions, FormField } from './form';
import { labelOf } from './label-of';
import type { SentParameter } from './sent-parameters';

export type LooseField = Omit<FormField, 'inputs'> & { readonly inputs: readonly LooseInput[] };

/** The fields that the options name, without those that would refuse this caller. */
export function buildFields(
  { contract, settings, context = {} }: QueryState,
  parameters: readonly SentParameter[],
  options: FilterFormOptions,
  labels: ReadonlyMap<string, string>,
): LooseField[] {
  const search = searchPaths(contract).length > 0 && settings.parameters.search;
  const scope = contract.ownership !== undefined && settings.parameters.scope;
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
    const sent = sentAs(name).at(-1) ?? { name, base: name, value: all, raw: '', errors: [] };
    const input = buildInput({ name, label, shape: { type: 'enum', members }, choices }, [sent]);
    return { name, label, description: undefined, inputs: [input] };
  }

  function filterField(path: string, label = labelOf(path)): LooseField | undefined {
    const { relations, contract: owner, rest } = follow(contract, path, 'filter');
    const filter = owner.filters.get(rest);
    if (!filter || filter.hidden || (filter.apply && relations.length > 0)) {
      throw new DeclarationError(
        `filterForm of ${contract.name}`,
        `"${path}" is no filter that clients may use`,
        `Choose from ${names.join(', ')}, or a path to a related DTO's filter`,
      );
    }
    if (!relations.every((relation) => mayFollow(relation, context.identity))) return undefined;
    const isId = owner.id.some((field) => field.name === rest);
    const inputs = filterInputs({ path, label, filter, isId }, parameters, settings, options);
    return { name: path, label, description: filter.description, inputs };
  }

  return [...new Set(options.fields ?? names)].flatMap((name) => {
    if (name === search) return searchField(name, labels.get(name));
    if (name === scope) return context.identity ? scopeField(name, labels.get(name)) : [];
    return filterField(name, labels.get(name)) ?? [];
  });
}
