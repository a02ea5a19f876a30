import { allowedOperators } from '../../query/conditions/operators';
import type { Issue } from '../../query/errors/errors';
import { Invalid } from '../../query/values/invalid';
import { parseValue } from '../../query/values/parse-value';
import { defineSyntax } from '../define-syntax';
import { describeFilters, type Meaning } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import { linkHeader } from '../link-header';
import { splitBrackets, type QueryString } from '../query-string';
import type { ListDefinition, ParameterDescription, Schema, Syntax } from '../syntax';
import type { FieldTerm, SortTerm, Terms } from '../terms';
import { rangeOf, totalOf } from './admin-clients';
import { filterAt } from './parsing/filter-at';
import { flag } from './parsing/flag';
import { gather, type Gathered } from './parsing/gather';
import { malformed } from './parsing/malformed';
import { meaningOf, type Meanings } from './parsing/meanings';
import { parseJson } from './parsing/parse-json';
import { exampleOf } from './parsing/separated';

/** The options of `verclamSyntax`. */
export interface VerclamOptions {
  /**
   * The field that each order parameter sorts by, most important first.
   * @default `orderByName` for `name`, and so on
   */
  readonly orderParameters?: Readonly<Record<string, string>>;
  /** The bundle's `results_key`. @default 'results' */
  readonly resultsKey?: string;
  /** The bundle's `total_records_key`. @default 'totalRecords' */
  readonly totalRecordsKey?: string;
}

const negations: Meanings = { ne: { operator: 'eq', negation: 'sql' }, nin: { operator: 'in', negation: 'sql' } };

/**
 * The URLs and bodies of verclam/doctrine-filter-paginator: `?name=ann&price=[5,20]&orderByName=ASC&page=0&rows=10`.
 * A name means its filter's first operator, and pages count from 0.
 */
export function verclamSyntax(options: VerclamOptions = {}): Syntax {
  const { resultsKey = 'results', totalRecordsKey = 'totalRecords' } = options;
  const stated = Object.entries(options.orderParameters ?? {});

  function orderParameters({ contract }: ListDefinition): Map<string, string> {
    const others = documentedSorts(contract).filter((path) => !stated.some(([, field]) => field === path));
    const named = others.map((path) => [orderParameter(path.replace(/[._]+(.)/g, capital)), path] as const);
    return new Map([...stated, ...named.filter(([name]) => !stated.some(([taken]) => taken === name))]);
  }
  const isOrder = (name: string, list: ListDefinition) =>
    stated.some(([own]) => own === name) || (/^orderBy\p{Lu}/u.test(name) && !filterAt(list, name));

  return defineSyntax({
    native: { page: false, offset: false, cursor: false, limit: 'rows', order_by: false, facets: 'facets' },
    reserved: (list) => ['page', ...orderParameters(list).keys()],
    read(query, list) {
      const page = readPage(query);
      const rest = query.without((name) => name === 'page' || isOrder(name, list));
      const filters = gather(rest).map((parameter) => readFilter(parameter, list));
      const sorts = query.without((name) => !isOrder(name, list));
      return {
        filters: filters.filter((filter) => 'kind' in filter),
        order: readOrder(sorts, orderParameters(list)),
        page: { property: 'page', value: String(page instanceof Invalid ? 1 : page + 1) },
        issues: [
          ...filters.filter((filter) => 'code' in filter),
          ...(page instanceof Invalid ? [page.at('page')] : []),
        ],
      };
    },
    link(query, change, list) {
      if ('sorts' in change) {
        const names = new Map([...orderParameters(list)].map(([name, field]) => [field, name]));
        return query
          .without((name) => name === 'page' || isOrder(name, list))
          .with(change.sorts.map(({ field, direction }) => [names.get(field) ?? orderParameter(field), direction]));
      }
      const [start, end] = rangeOf(list, change.paging);
      const { limit } = list.settings.parameters;
      return query.with([
        ['page', Math.floor(start / (end - start))],
        [limit === 'limit' ? 'rows' : limit, end - start],
      ]);
    },
    write: (page, { settings: { keys } }) => ({
      body: {
        [totalRecordsKey]: totalOf(page),
        [resultsKey]: page.sent,
        ...(page.aggregates !== undefined && { [keys.aggregates]: page.aggregates }),
        ...(page.facets && { [keys.facets]: page.facets }),
      },
      headers: linkHeader(page.links),
    }),
    describe: (list) => ({
      parameters: [
        { name: 'page', description: 'The page, from 0.', schema: { type: 'integer', minimum: 0, default: 0 } },
        ...[...orderParameters(list)].map(([name, field]) => ({
          name,
          description: `Sorts by ${field}.`,
          schema: { type: 'string', enum: ['ASC', 'DESC'] },
        })),
        ...describeFilters(list, { '': {} }, ({ path, schema }) => describeFilter(path, schema)),
      ],
      page: (row, aggregates, facets) => ({
        type: 'object',
        required: [totalRecordsKey, resultsKey],
        properties: {
          [totalRecordsKey]: { type: 'integer', minimum: 0 },
          [resultsKey]: { type: 'array', items: row },
          ...(aggregates && { [list.settings.keys.aggregates]: aggregates }),
          ...(facets && { [list.settings.keys.facets]: facets }),
        },
      }),
    }),
  });
}

function capital(_: string, letter: string): string {
  return letter.toUpperCase();
}

function orderParameter(field: string): string {
  return `orderBy${field.replace(/^(.)/u, capital)}`;
}

function readPage(query: QueryString): number | Invalid {
  const page = parseValue({ type: 'integer' }, query.get('page')?.trim() || '0', 'UTC') as number | Invalid;
  return page instanceof Invalid || page >= 0 ? page : new Invalid('out_of_range', 'must be at least 0');
}

/** As in the bundle, the sort keys have the order of their declaration, and not their order in the URL. */
function readOrder(query: QueryString, declared: ReadonlyMap<string, string>): Terms['order'] {
  const names = [...new Set([...declared.keys(), ...[...query].map(({ name }) => name)])].filter((name) =>
    query.get(name),
  );
  const sorts = names.map((name): SortTerm => {
    const field = declared.get(name) ?? name.replace(/^orderBy(.)/u, (_, letter: string) => letter.toLowerCase());
    return { field, direction: query.get(name) };
  });
  return { property: names.length === 1 ? names[0]! : 'orderBy', value: sorts };
}

function readFilter({ name, values, isArray }: Gathered, list: ListDefinition): FieldTerm | Issue {
  const [path, ...keys] = splitBrackets(name);
  const filter = filterAt(list, path);
  const word = keys.join('][') || (filter && allowedOperators(filter, list.settings.operators)[0]);
  const meaning: Meaning = word ? meaningOf(negations, word) : {};
  const term = { kind: 'field', path, property: name, values, ...meaning, optional: keys.length === 0 } as const;
  if (values.every((value) => value === '')) return term;
  if (word === 'null') return { ...term, values: values.map(flag) };
  if (word !== 'between' || isArray) return term;

  const ends = parseJson(values[0]!);
  const isRange = Array.isArray(ends) && ends.every((end) => typeof end === 'string' && end.trim() !== '');
  return isRange && ends.length === 2 ? { ...term, values: ends as string[] } : malformed(name, '[min,max]');
}

function describeFilter(path: string, schema: Schema): ParameterDescription {
  if (schema['type'] !== 'array') return { name: path, schema };
  if (schema['maxItems'] !== 2) return { name: `${path}[]`, schema };
  const end = exampleOf(schema['items'] as Schema);
  const example = JSON.stringify([end, end]);
  return { name: path, description: 'Both ends, as a JSON array.', schema: { type: 'string', example } };
}
