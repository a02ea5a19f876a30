import { validate } from '@readme/openapi-parser';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { exampleOf } from './example-of';
import { demoKey, useSample, type Sample } from './run-sample';

type Answer = Awaited<ReturnType<Sample['send']>>;
type Strings = Record<string, string>;

interface Operation {
  method: string;
  path: string;
  parameters: any[];
  requestBody?: any;
  responses: Record<string, any>;
  security?: Record<string, string[]>[];
}

/** The headers that an answer may only have if its document names them. */
const MEANINGFUL = /^(link|location|retry-after|www-authenticate|content-language|x-ratelimit-.*)$/;

// Requests are built from the document alone, with the values of the demo credentials.
describe("the sample's OpenAPI document", () => {
  const sample = useSample();
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true, logger: false }));
  let document: any;
  let operations: Operation[];
  let credentials: Record<string, Strings>;
  let unscoped: Strings;
  let faults: string[];

  beforeAll(async () => {
    const { text, body } = await sample.get('/docs-json');
    document = body;
    operations = Object.entries<object>(document.paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => ({ ...operation, method: method.toUpperCase(), path })),
    );
    // A property that the document lacks is drift too, so objects are closed.
    const close = (_: string, value: any) =>
      value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
    ajv.addSchema(JSON.parse(text, close), 'document');

    const keeper = await sample.signIn('keeper');
    unscoped = await sample.signIn('volunteer');
    credentials = Object.fromEntries(
      Object.entries<any>(document.components.securitySchemes).map(([name, scheme]) => [
        name,
        scheme.scheme === 'bearer' ? keeper : { [scheme.name]: demoKey['x-api-key'] },
      ]),
    );
  });
  beforeEach(() => void (faults = []));
  afterEach(() => expect(faults).toEqual([]));

  const find = (method: string, path: string) => operations.find((it) => it.method === method && it.path === path);
  const signedIn = ({ security = [] }: Operation) => credentials[security.flatMap(Object.keys)[0]!] ?? {};
  const bodyOf = ({ requestBody }: Operation, properties?: 'required') =>
    requestBody && exampleOf(requestBody.content['application/json'].schema, document, properties);
  const having = (status: number) => {
    const found = operations.filter(({ responses }) => responses[status]);
    expect(found).not.toEqual([]);
    return found;
  };

  /** Sends a request, and records each way in which its answer departs from the document. */
  async function call(
    operation: Operation,
    url: string,
    {
      expected = 'success' as number | 'success' | 'any',
      body = bodyOf(operation),
      headers = signedIn(operation),
    } = {},
  ): Promise<Answer> {
    const { method, path, responses } = operation;
    const answer = await sample.send(method, url, body, headers);
    const { status } = answer;
    const fault = (text: string) => faults.push(`${method} ${url} answered ${status}: ${text}`);

    if (expected === 'success' ? status >= 300 : expected !== 'any' && status !== expected)
      fault(`not ${expected}. ${answer.text.slice(0, 200)}`);
    const response = responses[status];
    if (!response) return (fault('the status is not documented'), answer);

    const type = answer.headers.get('content-type')?.split(';')[0] ?? '';
    if (answer.text !== '' || response.content) {
      const keys = ['paths', path, method.toLowerCase(), 'responses', `${status}`, 'content', type, 'schema'];
      const pointer = keys.map((key) => encodeURIComponent(key.replaceAll('/', '~1'))).join('/');
      const fits = response.content?.[type] && ajv.getSchema(`document#/${pointer}`)!;
      if (!fits) fault(`"${type}" is not documented`);
      else if (!fits(type === 'application/json' ? answer.body : answer.text))
        fault(JSON.stringify(fits.errors.slice(0, 2)));
    }

    const headersOf = Object.entries<any>(response.headers ?? {});
    for (const [name, { schema, required }] of headersOf) {
      const value = answer.headers.get(name);
      if (value === null ? required : !ajv.validate(schema, schema.type === 'integer' ? Number(value) : value))
        fault(`${name} is ${value}`);
    }
    for (const [name, value] of answer.headers) {
      // Express puts a weak ETag of its own on every answer.
      const isOurs = name === 'etag' ? !value.startsWith('W/') : MEANINGFUL.test(name);
      if (isOurs && !headersOf.some(([documented]) => documented.toLowerCase() === name))
        fault(`${name} is not documented`);
    }
    return answer;
  }

  /** Fills each path parameter with the id of a row of the collection before it: a new row, if one can be made. */
  async function urlOf(path: string): Promise<string> {
    const [, collection, rest] = /^(.*)\/\{[^}]+\}(.*)$/.exec(path) ?? [];
    if (collection === undefined) return path;
    const url = await urlOf(collection);
    const { data } = (await call(find('POST', collection) ?? find('GET', collection)!, url)).body;
    return `${url}/${[data].flat()[0].id}${rest}`;
  }

  /** A URL at which an operation can succeed. */
  async function prepare({ path }: Operation): Promise<string> {
    const url = await urlOf(path);
    const row = (text: string) => text.replace(/\/restore$/, '');
    if (row(path) !== path) await call(find('DELETE', row(path))!, row(url));
    return url;
  }

  it('gives no name to the schemas of the excluded admin page', () => {
    expect(Object.keys(document.components.schemas).filter((name) => name.includes('_'))).toEqual([]);
  });

  it('is valid', async () => {
    expect(await validate(structuredClone(document))).toMatchObject({ valid: true });
  });

  it('is enough to call every operation, with each of its security schemes', async () => {
    expect(operations).toHaveLength(18);
    for (const operation of operations) {
      for (const requirement of operation.security ?? [{}]) {
        const headers = Object.assign({}, ...Object.keys(requirement).map((name) => credentials[name]));
        await call(operation, await prepare(operation), { headers });
      }
      if (operation.requestBody)
        await call(operation, await prepare(operation), { body: bodyOf(operation, 'required') });
    }
  });

  it('lists only query parameters and values that work', async () => {
    const refused = new Set<string>();
    for (const operation of operations.filter(({ method }) => method === 'GET')) {
      const url = await prepare(operation);
      // A nested list would be empty, and its rows unchecked.
      const create = url !== operation.path && find('POST', operation.path);
      if (create) await call(create, url);

      for (const { name, schema, explode = true } of operation.parameters.filter((it) => it.in === 'query')) {
        for (const value of schema.enum ?? schema.items?.enum ?? [exampleOf(schema, document)]) {
          const values = explode ? [value].flat() : [[value].flat().join(',')];
          const query = new URLSearchParams(values.map((item) => [name, String(item)]));
          const { status } = await call(operation, `${url}?${query}`, { expected: 'any' });
          if (status !== 200) refused.add(`${status} ${operation.path}?${query}`);
        }
      }
    }
    expect([...refused].sort()).toEqual([
      // The row is not deleted.
      '404 /animals/{id}?deleted=only',
      // A schema can say of an expression or a cursor only that it is a string.
      '422 /animals/export?filter=x',
      '422 /animals/{animal_id}/visits?cursor=x',
      '422 /animals/{animal_id}/visits?filter=x',
      '422 /animals?filter=x',
      '422 /orders?filter=x',
      '422 /shelters?filter=x',
    ]);
  });

  it('describes the refusal of a guest, and of a caller without the scope', async () => {
    for (const operation of operations) {
      const isPublic = (operation.security ?? [{}]).some((requirement) => Object.keys(requirement).length === 0);
      if (isPublic) continue;
      await call(operation, await prepare(operation), { headers: {}, expected: 401 });
      if (operation.method !== 'GET')
        await call(operation, await prepare(operation), { headers: unscoped, expected: 403 });
    }
  });

  it('describes a missing row', async () => {
    for (const operation of having(404))
      await call(operation, operation.path.replace(/\{[^}]+\}/g, '999999'), { expected: 404 });
  });

  it('describes bad bodies', async () => {
    for (const operation of operations.filter(({ requestBody }) => requestBody)) {
      const url = await prepare(operation);
      const body = Object.fromEntries(Object.keys(bodyOf(operation)).map((name) => [name, [[]]]));
      await call(operation, url, { body, expected: 422 });
      await call(operation, url, { body: 'no object', expected: 400 });
    }
  });

  it('describes conditional requests', async () => {
    for (const operation of having(304)) {
      const url = await prepare(operation);
      const tag = (await call(operation, url)).headers.get('etag')!;
      await call(operation, url, { headers: { ...signedIn(operation), 'if-none-match': tag }, expected: 304 });
    }
    for (const operation of having(412)) {
      const headers = { ...signedIn(operation), 'if-match': '"stale"' };
      await call(operation, await prepare(operation), { headers, expected: 412 });
    }
  });

  it('describes a used-up rate limit', async () => {
    const operation = having(429).find(({ method, path }) => method === 'POST' && !path.includes('{'))!;
    const { headers } = await call(operation, operation.path, { expected: 'any' });
    for (let left = Number(headers.get('x-ratelimit-remaining')); left > 0; left--)
      await call(operation, operation.path);
    await call(operation, operation.path, { expected: 429 });
  });
});
