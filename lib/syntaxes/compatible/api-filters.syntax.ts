import type { Issue } from '../../query/errors/errors';
import { defineSyntax } from '../define-syntax';
import { describeFilters } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import { splitBrackets, type QueryString } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, SortTerm, Terms } from '../terms';
import { badRequest } from './parsing/bad-request';
import { gather } from './parsing/gather';
import { malformed } from './parsing/malformed';
import { comparisons, meaningOf, type Meanings } from './parsing/meanings';

const types: Meanings = {
  eq: { operator: 'eq' },
  neq: { operator: 'eq', negation: 'sql' },
  like: { operator: 'contains', exactCase: true },
  ilike: { operator: 'contains', exactCase: false },
  inotlike: { operator: 'contains', exactCase: false, negation: 'sql' },
  ieq: { operator: 'ieq' },
  inoteq: { operator: 'ieq', negation: 'sql' },
  start_with: { operator: 'starts_with', exactCase: true },
  end_with: { operator: 'ends_with', exactCase: true },
  ...comparisons,
  is_null: { operator: 'null' },
};
/** Native operators that the bundle leaves to custom strategies. */
const borrowed: Meanings = { in: { operator: 'in' }, between: { operator: 'between' }, has: { operator: 'has' } };
const singleValued = [...Object.keys(comparisons), 'is_null', 'order'];

/** The URLs of isma/api-filters-bundle: `?filters[status][eq][]=active&filters[name][order]=asc`. */
export function apiFiltersSyntax(): Syntax {
  return defineSyntax({
    native: { order_by: false },
    owns: (name) => name === 'filters' || name.startsWith('filters['),
    read,
    link: (query, change) =>
      'sorts' in change
        ? query
            .without((name) => name.startsWith('filters[') && name.endsWith('][order]'))
            .with(change.sorts.map(({ field, direction }) => [`filters[${field}][order]`, direction]))
        : undefined,
    describe,
    error: badRequest,
  });
}

function read(query: QueryString): Terms {
  const filters: FieldTerm[] = [];
  const sorts: SortTerm[] = [];
  const issues: Issue[] = [];

  for (const { name, values, isArray } of gather(query)) {
    const [, path, type, extra] = splitBrackets(name);
    if (values.every((value) => value === '')) continue;
    if (!path || !type || extra !== undefined) issues.push(malformed(name, 'filters[field][type]=value'));
    else if (isArray && singleValued.includes(type)) issues.push(malformed(name, 'one value, without []'));
    else if (type === 'order') sorts.push({ field: path, direction: values[0] });
    else filters.push({ kind: 'field', path, values, ...meaningOf(types, type) });
  }
  return { filters, issues, order: { property: 'filters', value: sorts } };
}

function describe(list: ListDefinition) {
  const sorts = documentedSorts(list.contract).map((field) => ({
    name: `filters[${field}][order]`,
    schema: { type: 'string', enum: ['asc', 'desc'] },
  }));
  const filters = describeFilters(list, { ...types, ...borrowed }, ({ path, word, schema }) =>
    singleValued.includes(word)
      ? { name: `filters[${path}][${word}]`, schema }
      : {
          name: `filters[${path}][${word}][]`,
          schema: schema['type'] === 'array' ? schema : { type: 'array', items: schema },
        },
  );
  return { parameters: [...sorts, ...filters] };
}
