import { canSatisfy } from '../../query/conditions/required-filters';
import type { Filter } from '../../query/fields/contract';
import { QueryString } from '../../syntaxes/query-string';
import type { ListDefinition } from '../../syntaxes/syntax';
import type { FilterTerm } from '../../syntaxes/terms';
import type { Parameter } from './operation';

/**
 * Marks the parameters of required filters. OpenAPI cannot require one of several parameters, so a parameter is marked
 * only if it is the filter's only one. Otherwise the descriptions explain the choice. The syntax tells which parameters
 * belong to a filter.
 */
export function withRequiredFilters(
  parameters: readonly Parameter[],
  list: ListDefinition,
  required: readonly Filter[],
): readonly Parameter[] {
  return required.reduce((all, filter) => {
    const isFor = ({ name }: Parameter) => {
      const { filters = [] } = list.syntax.read(QueryString.parse('').with([[name, '1']]), list);
      return filters.some((term) => tests(term, filter));
    };
    const own = all.filter(isFor);
    const sentence = `One of ${own.map(({ name }) => `\`${name}\``).join(', ')} is required.`;
    return all.map((parameter) => {
      if (!own.includes(parameter)) return parameter;
      if (own.length === 1) return { ...parameter, required: true };
      const note = parameter === own[0] ? sentence : `It can stand in for the required \`${own[0]!.name}\`.`;
      return { ...parameter, description: [parameter.description, note].filter(Boolean).join(' ') };
    });
  }, parameters);
}

function tests(term: FilterTerm, filter: Filter): boolean {
  if (term.kind === 'and' || term.kind === 'or') return term.terms.some((inner) => tests(inner, filter));
  return term.kind === 'field' && term.path === filter.name && canSatisfy(term.operator ?? 'eq', term.negation);
}
