import { SwaggerModule } from '@nestjs/swagger';
import {
  config,
  expectDocumented,
  faultsOf,
  fullDocument,
  jsonOf,
  parametersOf,
  versions,
} from '../../openapi/documents';
import { useServer } from '../../support/serve';
import { controllerOf, ids } from './library';
import { names, routes } from './syntaxes';

const controllers = controllerOf(routes);

/** A value made from a schema alone. */
function valuesOf(schema: any): string[] {
  if (schema.type === 'array') return Array.from({ length: schema.minItems ?? 1 }, () => valuesOf(schema.items)[0]!);
  const typical = schema.format === 'date' ? '2020-12-04' : schema.type === 'boolean' ? 'true' : '1';
  return [String(schema.example ?? schema.enum?.[0] ?? typical)];
}

function queryOf({ name, schema, explode }: any): string {
  const values = valuesOf(schema);
  return new URLSearchParams(
    (explode === false ? [values.join(',')] : values).map((value) => [name, value]),
  ).toString();
}

it.each(versions)('gives a valid OpenAPI %s document with all syntaxes in one app', async (version) => {
  const { paths } = await fullDocument({ controllers }, version);
  expect(Object.keys(paths)).toEqual(names.map((name) => `/${name}`));
});

describe.each(names)('the document of %s', (name) => {
  // Being strict, the lists refuse any parameter that they would not read.
  const server = useServer('express', { controllers, options: { strict: true } });
  let document: any;
  let operation: any;
  beforeAll(() => {
    document = JSON.parse(JSON.stringify(SwaggerModule.createDocument(server.app, config())));
    operation = document.paths[`/${name}`].get;
  });

  it('has only parameters that work', async () => {
    // `scope=mine` needs a caller, and an expression cannot be made from a schema.
    const parameters = operation.parameters.filter(
      (parameter: any) =>
        parameter.in === 'query' &&
        parameter.name !== 'scope' &&
        !(parameter.name === 'filter' && name === 'nestjsPaginate'),
    );
    expect(parameters.length).toBeGreaterThan(4);
    for (const parameter of parameters) {
      const { status, body } = await server.get(`/${name}?${queryOf(parameter)}`);
      expect([queryOf(parameter), status, body.errors]).toEqual([queryOf(parameter), 200, undefined]);
    }
  });

  it('describes the page and the error that are sent', async () => {
    const page = await server.get(`/${name}`);
    expect(ids(page)).toHaveLength(5);
    expectDocumented(document, operation, page);
    expect(
      faultsOf(document, jsonOf(operation.responses[200]), Array.isArray(page.body) ? { data: [] } : []),
    ).not.toEqual([]);

    const error = await server.get(`/${name}?nope=1`);
    expect(error.status).toBe(['apiFilters', 'nestjsPaginate'].includes(name) ? 400 : 422);
    expectDocumented(document, operation, error);
  });

  it('names its own parameters, and nothing hidden or disallowed', () => {
    const own = {
      apiFilters: ['filters[title][ilike][]', 'filters[year][order]', 'filters[author.name][eq][]', 'page'],
      filterManager: ['title[like]', 'year[between]', 'author->name', 'scope'],
      monter: ['title[partial]', 'createdAt[strictly_after]', 'author:name', 'order[desc]'],
      httpDoctrine: ['filter[not_in][b_year]', 'filter[eq][a_name]', 'order[b_year]'],
      doctrinePaginator: ['title__like', 'state__in[]', 'rpp', 'order', 'sort'],
      nestjsPaginate: ['filter.year', 'filter', 'sortBy', 'searchBy', 'select', 'limit'],
      reactAdmin: ['filter', 'range', 'sort', 'embed'],
      refine: ['_start', '_end', '_sort', '_order', 'q', 'year_gte', 'title_like'],
      verclam: ['page', 'rows', 'since', 'orderByCreatedAt', 'orderByAuthorName'],
    }[name];
    const parameters = Object.keys(parametersOf(operation));
    expect(parameters).toEqual(expect.arrayContaining(own));
    expect(parameters.filter((parameter) => /owner|state.*(like|gt)|(like|gt).*state/.test(parameter))).toEqual([]);
    expect(parameters.includes('order_by')).toBe(name === 'filterManager');
  });
});
