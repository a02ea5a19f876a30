import {
  defineSyntax,
  describeFilters,
  nativeSyntax,
  splitBrackets,
  type AnsweredRequest,
  type FieldTerm,
  type ListDefinition,
  type Meaning,
  type QueryString,
  type Syntax,
  type Terms,
} from 'nestjs-apivalk/syntaxes';

const meanings: Record<string, Meaning> = { is: { operator: 'eq' }, min: { operator: 'gte' } };

/** `?where[year][min]=2005&per_page=2`, and otherwise native. */
export const whereSyntax: Syntax = defineSyntax({
  native: { limit: 'per_page' },
  owns: (name) => name === 'where',
  read: (query) => ({
    filters: [...query].map(({ name, value }): FieldTerm => {
      const [, path = '', word = 'is'] = splitBrackets(name);
      return { kind: 'field', path, values: [value], operator: word, ...meanings[word] };
    }),
  }),
  describe: (list) => ({
    parameters: describeFilters(list, meanings, ({ path, word, schema }) => ({
      name: `where[${path}][${word}]`,
      schema,
    })),
  }),
});

/** `?skip=2`, with every member of the interface written out. */
export class SkipSyntax implements Syntax {
  read(query: QueryString, { settings }: ListDefinition): Terms {
    return {
      offset: { property: 'skip', value: query.get('skip') ?? '0' },
      limit: { property: 'skip', value: String(Math.min(2, settings.maxLimit)) },
    };
  }

  link: Syntax['link'] = (query, change) => query.with([['skip', 'paging' in change ? change.paging.offset : 0]]);

  write(page: Parameters<Syntax['write']>[0], _list: ListDefinition, { path, paginator }: AnsweredRequest) {
    const body = { items: page.data, path, skipped: paginator.offset, next: page.links.next };
    return { body, headers: { 'X-Count': String(page.total) } };
  }

  describe(list: ListDefinition) {
    return { ...nativeSyntax().describe(list), parameters: [{ name: 'skip', schema: { type: 'integer' } }] };
  }

  reserved() {
    return ['skip'];
  }

  error: Syntax['error'] = ({ issues }) => ({ status: 400, body: { codes: issues.map(({ code }) => code) } });
}
