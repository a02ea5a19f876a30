import type { Issue } from '../../query/errors/errors';
import type { ListSettings } from '../../query/list-settings';
import type { ParameterName } from '../../query/paging/paginate-options';
import { Invalid } from '../../query/values/invalid';
import { splitBrackets, type QueryParameter, type QueryString } from '../query-string';
import type { ListDefinition } from '../syntax';
import type { FilterTerm, Sent, Terms } from '../terms';
import { readSorts } from './native-sorts';
import { parseExpressions } from './parse-expression';
import { readFilters } from './read-filters';
import { isRefinement, readRefinements } from './read-refinements';
import { splitWords } from './split-quoted';

const strategies = ['page', 'offset', 'cursor'];

export function readNative(query: QueryString, list: ListDefinition): Terms {
  const { contract, settings } = list;
  const sent = new Map<ParameterName, Sent<string[]>>();
  const others: QueryParameter[] = [];
  const refining: QueryParameter[] = [];
  const issues: Issue[] = [];
  const reserved = reservedIn(settings);

  for (const parameter of query) {
    const [property, key = '', deeper] = splitBrackets(parameter.name);
    const role = reserved.get(property);
    if (key !== '' && isRefinement(contract, parameter.name)) refining.push(parameter);
    else if (!role) others.push(parameter);
    else if (parameter.value.trim() === '') continue;
    else if (deeper !== undefined || !/^\d*$/.test(key)) {
      // Ignoring `filter[status]=x` or `page[size]=5` would return other rows than the client asked for.
      issues.push(new Invalid('invalid_syntax', `takes no brackets: write ${property}=…`).at(property));
    } else if (sent.has(role)) sent.get(role)!.value.push(parameter.value);
    else sent.set(role, { property, value: [parameter.value] });
  }

  const read = <Value>(role: ParameterName, convert: (values: string[]) => Value): Sent<Value> | undefined => {
    const found = sent.get(role);
    return found && { property: found.property, value: convert(found.value) };
  };
  const last = (values: string[]) => values.at(-1)!;

  const filters: FilterTerm[] = readFilters(others, settings.operators);
  const expressions = sent.get('filter');
  if (expressions) filters.push(...parseExpressions(expressions, settings, issues));

  return {
    filters,
    issues,
    search: read('search', (values) => values.flatMap(splitWords)),
    scope: read('scope', last),
    order: read('order_by', (values) => readSorts(contract, values)),
    fields: read('fields', names),
    include: read('include', names),
    refinements: refining.length > 0 ? readRefinements(refining, list, issues) : undefined,
    facets: read('facets', names),
    page: read('page', last),
    offset: read('offset', last),
    cursor: read('cursor', last),
    limit: read('limit', last),
  };
}

function names(values: readonly string[]): string[] {
  return values
    .join(',')
    .split(',')
    .map((name) => name.trim())
    .filter((name) => name !== '');
}

const reservedBySettings = new WeakMap<ListSettings, Map<string, ParameterName>>();

/** The parameters in use, by their names on this list. Those of the other paging strategies are unknown names. */
function reservedIn(settings: ListSettings): Map<string, ParameterName> {
  let reserved = reservedBySettings.get(settings);
  if (!reserved) {
    const used = Object.entries(settings.parameters).filter(
      ([role, name]) => name && (role === settings.strategy || !strategies.includes(role)),
    );
    reserved = new Map(used.map(([role, name]) => [name as string, role as ParameterName]));
    reservedBySettings.set(settings, reserved);
  }
  return reserved;
}
