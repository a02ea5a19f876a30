import { Invalid } from '../query/values/invalid';
import { QueryString } from '../syntaxes/query-string';
import type { ListDefinition, Syntax } from '../syntaxes/syntax';

const notAParameter = new Invalid('unknown_field', 'is no parameter of an export, which has all matching rows');

/** Wraps a syntax so that its paging parameters are unknown: they are ignored, or refused if the list is strict. */
export function withoutPaging(syntax: Syntax): Syntax {
  const changed: Pick<Syntax, 'read' | 'describe'> = {
    read(query, list) {
      const { page, offset, cursor, limit, end, facets, ...terms } = syntax.read(query, list);
      if (!list.settings.strict) return terms;
      const names = new Set([page, offset, cursor, limit, end, facets].flatMap((sent) => sent?.property ?? []));
      const refused = [...names].filter((name) => query.get(name)).map((name) => notAParameter.at(name));
      return { ...terms, issues: [...(terms.issues ?? []), ...refused] };
    },
    describe(list) {
      const described = syntax.describe(list);
      const paging = [...pagingParameters(syntax, list), list.settings.parameters.facets];
      return { ...described, parameters: described.parameters.filter(({ name }) => !paging.includes(name)) };
    },
  };
  // The app's own syntax may be an instance of a class.
  return Object.setPrototypeOf(changed, syntax) as Syntax;
}

/** Finds a syntax's names for its paging parameters, by asking it for a link to another page. */
function pagingParameters(syntax: Syntax, list: ListDefinition): string[] {
  const { strategy, defaultLimit } = list.settings;
  const limit = defaultLimit + 1;
  const place = { page: { page: 2 }, offset: { offset: limit }, cursor: { cursor: 'next' } }[strategy];
  return [...syntax.link(QueryString.parse(''), { paging: { ...place, limit } }, list)].map(({ name }) => name);
}
