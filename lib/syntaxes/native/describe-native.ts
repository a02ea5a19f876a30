import type { Contract, Mode } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import type { ListSettings } from '../../query/list-settings';
import { defaultOrder, firstDirection } from '../../query/paging/order';
import type { BodyKey, ParameterName } from '../../query/paging/paginate-options';
import { searchPaths } from '../check/check-search';
import {
  documentedFacets,
  documentedFields,
  documentedFilters,
  documentedIncludes,
  documentedRefinements,
  documentedSorts,
} from '../documented-paths';
import type { ListDefinition, ParameterDescription, Schema, SyntaxDescription } from '../syntax';
import { describeNativeFilters } from './describe-native-filters';
import { spellSort } from './native-sorts';

export function describeNative(list: ListDefinition): SyntaxDescription {
  return {
    parameters: [
      ...describePaging(list),
      ...describeOrder(list),
      ...describePicks(list, 'list'),
      ...describeSearches(list),
      ...describeFacets(list),
      ...describeNativeFilters(list),
      ...describeRefinements(list),
    ],
    page: (row, aggregates, facets) => pageSchema(list.settings, row, aggregates, facets),
    headers: { Link: { description: 'The first, previous, next and last page.', schema: { type: 'string' } } },
  };
}

function reserved(
  { settings }: ListDefinition,
  role: ParameterName,
  description: string,
  schema: Schema,
): ParameterDescription[] {
  const name = settings.parameters[role];
  return name ? [{ name, description, schema, ...(schema['type'] === 'array' && { explode: false }) }] : [];
}

const namesOf = (names: readonly string[]): Schema => ({ type: 'array', items: { type: 'string', enum: names } });

export function describePaging(list: ListDefinition): ParameterDescription[] {
  const { strategy, defaultLimit, maxLimit, pageSizes } = list.settings;
  const place = {
    page: () => reserved(list, 'page', 'The page, from 1.', { type: 'integer', minimum: 1, default: 1 }),
    offset: () => reserved(list, 'offset', 'Rows to skip.', { type: 'integer', minimum: 0, default: 0 }),
    cursor: () => reserved(list, 'cursor', 'A cursor from an earlier response in the same order.', { type: 'string' }),
  }[strategy]();
  const sizes = pageSizes ? { enum: pageSizes } : { minimum: 1, maximum: maxLimit };
  return [
    ...place,
    ...reserved(list, 'limit', 'Rows in a page.', { type: 'integer', ...sizes, default: defaultLimit }),
  ];
}

export function describeOrder(list: ListDefinition): ParameterDescription[] {
  const order = orderParameter(list.contract);
  return order ? reserved(list, 'order_by', order.description, order.schema) : [];
}

function orderParameter(contract: Contract): { description: string; schema: Schema } | undefined {
  const names = documentedSorts(contract);
  if (names.length === 0) return undefined;
  const descending = names.filter((name) => firstDirection(contract, name) === 'desc');
  const standard = defaultOrder(contract).sorts.map((sort) => spellSort(contract, sort));
  const sentences = [
    'Sort keys; `-` descends.',
    descending.length > 0 && `Without a \`+\`, so do these: ${descending.join(', ')}.`,
    standard.length > 0 && `The default is \`${standard.join(',')}\`.`,
  ];
  const sorts = names.flatMap((name) => [name, ...(descending.includes(name) ? [`+${name}`] : []), `-${name}`]);
  return { description: sentences.filter(Boolean).join(' '), schema: namesOf(sorts) };
}

function describeRefinements({ contract, settings }: ListDefinition): ParameterDescription[] {
  return documentedRefinements(contract).flatMap(({ path, relation: { target, limit } }) => {
    const filters = documentedFilters(target).filter(({ filter, relation }) => !filter.apply && !relation);
    const order = orderParameter(target);
    const maximum = limit ?? settings.limits.includedRows;
    return [
      filters.length > 0 && {
        name: `${path}[filter]`,
        description: `Which ${path} are included: an expression over ${filters.map(({ path }) => path).join(', ')}.`,
        schema: { type: 'string' },
      },
      order && { name: `${path}[order_by]`, ...order, explode: false },
      {
        name: `${path}[limit]`,
        description: `The most ${path} included for each row.`,
        schema: { type: 'integer', minimum: 1, ...(maximum < Infinity && { maximum }) },
      },
    ].filter((parameter) => typeof parameter === 'object');
  });
}

export function describePicks(list: ListDefinition, mode: Mode): ParameterDescription[] {
  const includes = documentedIncludes(list.contract);
  return [
    ...reserved(list, 'fields', 'Sends only these fields.', namesOf(documentedFields(list.contract, mode))),
    ...(includes.length > 0 ? reserved(list, 'include', 'Adds these relations.', namesOf(includes)) : []),
  ];
}

function describeSearches(list: ListDefinition): ParameterDescription[] {
  const searched = searchPaths(list.contract).map(nameOf);
  const owners = list.contract.ownership?.names;
  const grammar =
    'Filters combined with `and`, `or`, `not` and brackets: `(a lt 2 or b contains "x y") and children none (c gt 5)`.';
  return [
    ...(searched.length > 0
      ? reserved(list, 'search', `Words to find in ${searched.join(', ')}.`, { type: 'string' })
      : []),
    ...(owners
      ? reserved(list, 'scope', 'Rows by their owner.', {
          type: 'string',
          enum: Object.values(owners),
          default: owners.all,
        })
      : []),
    ...(documentedFilters(list.contract).length > 0 ? reserved(list, 'filter', grammar, { type: 'string' }) : []),
  ];
}

function describeFacets(list: ListDefinition): ParameterDescription[] {
  const names = documentedFacets(list.contract).map(({ name }) => name);
  const description = 'Counts the rows that have each value of these filters, under all the other filters.';
  return names.length > 0 ? reserved(list, 'facets', description, namesOf(names)) : [];
}

function pageSchema(
  { strategy, count, envelope, ...settings }: ListSettings,
  row: Schema,
  aggregates: Schema | undefined,
  facets: Schema | undefined,
): Schema {
  const keys = {
    ...settings.keys,
    data: envelope.many ?? settings.keys.data,
    pagination: envelope.total ?? settings.keys.pagination,
  };
  const integer = { type: 'integer' };
  const cursor = { type: 'string', nullable: true };
  const object = (properties: Partial<Record<BodyKey, Schema>>, optional: BodyKey[] = []): Schema => {
    const names = Object.keys(properties) as BodyKey[];
    return {
      type: 'object',
      properties: Object.fromEntries(names.map((name) => [keys[name], properties[name]])),
      required: names.filter((name) => !optional.includes(name)).map((name) => keys[name]),
    };
  };
  const place = {
    page: { page: integer, page_size: integer },
    offset: { limit: integer, offset: integer },
    cursor: { limit: integer, current_cursor: cursor, next_cursor: cursor, previous_cursor: cursor },
  }[strategy];
  const totals = count !== 'none' && { total: integer, ...(strategy === 'page' && { total_pages: integer }) };
  const estimate = count === 'estimated' && { total_is_estimate: { type: 'boolean' } };
  // A handler with its own data may not know the total.
  const pagination = object({ ...place, has_more: { type: 'boolean' }, ...totals, ...estimate }, [
    'total',
    'total_pages',
    'total_is_estimate',
  ]);
  return object(
    {
      data: { type: 'array', items: row },
      pagination: envelope.total === undefined ? pagination : integer,
      ...(aggregates && { aggregates }),
      ...(facets && { facets }),
    },
    ['facets'],
  );
}
