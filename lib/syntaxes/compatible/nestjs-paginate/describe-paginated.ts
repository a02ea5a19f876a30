import { allowedOperators, operandShape } from '../../../query/conditions/operators';
import { nameOf } from '../../../query/fields/field-path';
import { searchPaths } from '../../check/check-search';
import { documentedFields, documentedFilters, documentedSorts } from '../../documented-paths';
import type { ListDefinition, ParameterDescription, Schema, SyntaxDescription } from '../../syntax';
import { valueSchema } from '../../value-schema';
import { exampleOf } from '../parsing/separated';
import { operators } from './read-column';

const text = { type: 'string' };
const integer = { type: 'integer' };
const arrayOf = (items: Schema): Schema => ({ type: 'array', items });

export function describePaginated(list: ListDefinition): SyntaxDescription {
  const { contract, settings } = list;
  const names = (name: string, description: string, members: string[]): ParameterDescription[] =>
    members.length > 0 ? [{ name, description, schema: arrayOf({ ...text, enum: members }) }] : [];
  const sorts = documentedSorts(contract).flatMap((field) => [`${field}:ASC`, `${field}:DESC`]);
  const searched = searchPaths(contract).map(nameOf);
  const columns = describeColumns(list);
  const page = { name: 'page', description: 'The page, from 1.', schema: { ...integer, minimum: 1, default: 1 } };
  const expression = 'Filters combined with `AND`, `OR`, `NOT` and brackets: `(a=$lt:2 OR b="x y") AND NOT c=$null`.';

  return {
    parameters: [
      ...(settings.strategy === 'cursor' ? [] : [page]),
      {
        name: 'limit',
        description: `Rows in a page, lowered to ${settings.maxLimit} if above. With 0, only the total.`,
        schema: { ...integer, minimum: 0, default: settings.defaultLimit },
      },
      ...names('sortBy', 'Sort keys.', sorts),
      ...(searched.length > 0 ? [{ name: 'search', description: 'Text to find.', schema: text }] : []),
      ...names('searchBy', 'Narrows the search to these fields.', searched),
      ...names('select', 'Sends only these fields.', documentedFields(contract, 'list')).map((select) => ({
        ...select,
        explode: false,
      })),
      ...(columns.length > 0 ? [{ name: 'filter', description: expression, schema: text }] : []),
      ...columns,
    ],
    page: pageSchema,
    headers: {},
  };
}

/** One parameter for each filter, since its operators are in the value. */
function describeColumns({ contract, settings }: ListDefinition): ParameterDescription[] {
  return documentedFilters(contract).map(({ path, filter }) => {
    const allowed = allowedOperators(filter, settings.operators);
    const words = Object.keys(operators).filter((word) => allowed.includes(operators[word]!.operator!));
    const plain = allowed.includes('eq') ? 'eq' : allowed[0]!;
    const value = exampleOf(valueSchema(operandShape(plain, filter.shape, settings.operators)));
    const form = `\`[$not:][$operator:]value\`. Operators: ${words.map((word) => `\`${word}\``).join(', ') || 'none'}.`;
    return {
      name: `filter.${path}`,
      description: [filter.description, form].filter(Boolean).join(' '),
      schema: arrayOf({ ...text, example: plain === 'between' ? `${value},${value}` : value }),
    };
  });
}

function pageSchema(row: Schema, aggregates: Schema | undefined, facets?: Schema): Schema {
  const object = (required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
    type: 'object',
    properties: { ...required, ...optional },
    required: Object.keys(required),
  });
  const meta = object(
    { itemsPerPage: integer, sortBy: arrayOf({ ...arrayOf(text), minItems: 2, maxItems: 2 }) },
    {
      totalItems: integer,
      currentPage: integer,
      totalPages: integer,
      search: text,
      searchBy: arrayOf(text),
      select: arrayOf(text),
      filter: { type: 'object', additionalProperties: { oneOf: [text, arrayOf(text)] } },
      cursor: text,
    },
  );
  const links = object({ current: text }, { first: text, previous: text, next: text, last: text });
  return object({ data: arrayOf(row), meta, links, ...(aggregates && { aggregates }) }, facets && { facets });
}
