import type { Issue } from '../../query/errors/errors';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import { describeFilters } from '../describe-filters';
import { documentedIncludes, documentedSorts } from '../documented-paths';
import { splitWords } from '../native/split-quoted';
import type { QueryString } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, FilterTerm, Terms } from '../terms';
import {
  adminNative,
  bareRecord,
  defineBareSyntax,
  describeBare,
  rangeOf,
  readRange,
  totalOf,
  writeBare,
} from './admin-clients';
import { filterAt } from './parsing/filter-at';
import { malformed } from './parsing/malformed';
import type { Meanings } from './parsing/meanings';
import { parseJson } from './parsing/parse-json';
import { splitSuffix } from './parsing/split-suffix';

const suffixes: Meanings = {
  '': {},
  _eq: { operator: 'eq' },
  _ne: { operator: 'eq', negation: 'sql' },
  _neq: { operator: 'eq', negation: 'sql' },
  _gt: { operator: 'gt' },
  _gte: { operator: 'gte' },
  _lt: { operator: 'lt' },
  _lte: { operator: 'lte' },
  _like: { operator: 'contains' },
};
const forms = { sort: '["field","ASC"]', range: '[0,24]', filter: '{"field":"value"}', embed: '["relation"]' };

/** The URLs and bodies of react-admin's `ra-data-simple-rest`: `?sort=["name","ASC"]&range=[0,24]&filter={"q":"x"}`. */
export function reactAdminSyntax(): Syntax {
  return defineBareSyntax({
    native: { ...adminNative, search: false },
    owns: (name) => Object.hasOwn(forms, name),
    read,
    link(query, change, list) {
      const sent = parseJson(query.get('range') ?? '');
      const rows = isTexts(sent) ? Number(sent[1]) - Number(sent[0]) + 1 : 0;
      const [start, end] = rangeOf(list, 'sorts' in change ? { limit: rows > 0 ? rows : undefined } : change.paging);
      const moved = query.with([['range', `[${start},${end - 1}]`]]);
      const sort = 'sorts' in change && change.sorts[0];
      return sort ? moved.with([['sort', JSON.stringify([sort.field, sort.direction.toUpperCase()])]]) : moved;
    },
    write(page, _list, { path }) {
      const resource = path.split('/').findLast((segment) => segment !== '') ?? 'items';
      const rows = page.data.length > 0 ? `${page.offset}-${page.offset + page.data.length - 1}` : '*';
      return writeBare(page, 'Content-Range', `${resource} ${rows}/${totalOf(page)}`);
    },
    describe,
    record: { ...bareRecord, put: true },
    error({ status, message, issues }) {
      // Reversed, so that a field's first error is the one that stays.
      const errors = Object.fromEntries(issues.map(({ property, message }) => [property, message]).reverse()) as object;
      return { status, body: issues.length > 0 ? { status: 'error', message, errors } : undefined };
    },
  });
}

const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');
const isPair = (value: unknown): value is [string, string] => isTexts(value) && value.length === 2;
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function read(query: QueryString, list: ListDefinition): Terms {
  const issues: Issue[] = [];
  const filters: FilterTerm[] = [];

  function json<Value>(name: keyof typeof forms, fits: (value: unknown) => value is Value): Value | undefined {
    const text = query.get(name);
    const value = text && parseJson(text);
    if (fits(value)) return value;
    if (text || [...query].some((other) => other.name.startsWith(`${name}[`)))
      issues.push(malformed(name, `JSON such as ${forms[name]}`));
    return undefined;
  }

  function readFilter(name: string, value: unknown, depth: number): void {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    if (depth > list.settings.limits.expressionDepth) {
      issues.push(limitExceeded('expressionDepth', list.settings.limits).at('filter'));
    } else if (isObject(value)) {
      // A form input whose source is `shelter.city` sends nested objects.
      for (const [key, inner] of Object.entries(value)) readFilter(`${name}.${key}`, inner, depth + 1);
    } else if (items.some((item) => typeof item === 'object' && item !== null)) {
      issues.push(malformed(name, 'a value or a list of values'));
    } else {
      const term = termOf(name, value, list);
      if (term) filters.push(term);
      else issues.push(malformed(name, 'a value, not null'));
    }
  }

  const [sort, range, embed] = [json('sort', isPair), json('range', isPair), json('embed', isTexts)];
  const filter = json('filter', isObject) ?? {};
  const q = typeof filter['q'] === 'string' && !filterAt(list, 'q') ? filter['q'] : undefined;
  for (const [name, value] of Object.entries(filter)) if (name !== 'q' || q === undefined) readFilter(name, value, 1);

  return {
    filters,
    issues,
    search: q ? { property: 'q', value: splitWords(q) } : undefined,
    order: sort && { property: 'sort', value: [{ field: sort[0], direction: sort[1] }] },
    include: embed && { property: 'embed', value: embed },
    ...readRange(
      list,
      { property: 'range', value: range?.[0].trim() || '0' },
      range && { property: 'range', value: range[1], included: true },
      Array.isArray(filter['id']) ? filter['id'].length : 0,
    ),
  };
}

/** `undefined` for a null beside an operator that has no meaning for it. */
function termOf(name: string, value: unknown, list: ListDefinition): FilterTerm | undefined {
  const items = [value].flat();
  const [path, suffix] = splitSuffix(list, name, suffixes);
  const values = items.filter((item) => item !== null).map(String);
  // A list is taken as it is, so `getMany` with no ids gets no rows.
  const term: FieldTerm = {
    kind: 'field',
    path,
    property: name,
    values,
    literal: Array.isArray(value),
    ...suffixes[suffix],
  };
  if (!items.includes(null)) return term;
  if ((term.operator ?? 'eq') !== 'eq') return undefined;
  const isNull: FieldTerm = { ...term, operator: 'null', values: ['true'] };
  return values.length === 0 ? isNull : { kind: term.negation ? 'and' : 'or', terms: [term, isNull] };
}

function describe(list: ListDefinition) {
  const { contract, settings } = list;
  const json = (name: string, description: string, example: unknown) => ({
    name,
    description,
    schema: { type: 'string', example: JSON.stringify(example) },
  });
  const keys = describeFilters(list, suffixes, ({ path, word, schema }) => ({ name: path + word, schema }));
  const quoted = (names: readonly string[]) => names.map((name) => `\`${name}\``).join(', ');
  const [sorts, includes] = [documentedSorts(contract), documentedIncludes(contract)];
  return {
    ...describeBare('Content-Range', 'The rows sent and the number that match: `animals 0-24/319`.', 'string'),
    parameters: [
      json('range', `The first and last row, from 0; at most ${settings.maxLimit} rows.`, [
        0,
        settings.defaultLimit - 1,
      ]),
      json('filter', `A JSON object. \`q\` searches. Keys: ${quoted(keys.map(({ name }) => name)) || 'none'}.`, {}),
      ...(sorts[0] ? [json('sort', `One of ${quoted(sorts)}, and its direction.`, [sorts[0], 'ASC'])] : []),
      ...(includes[0] ? [json('embed', `Relations to add, of ${quoted(includes)}.`, [includes[0]])] : []),
    ],
  };
}
