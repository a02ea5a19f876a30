import type { Issue } from '../../query/errors/errors';
import { follow } from '../check/follow';
import { defineSyntax } from '../define-syntax';
import { describeFilters } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import { splitBrackets, type QueryString } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, FilterTerm, SortTerm, Terms } from '../terms';
import { childPath } from './parsing/child-path';
import { filterAt } from './parsing/filter-at';
import { flag } from './parsing/flag';
import { gather } from './parsing/gather';
import { malformed } from './parsing/malformed';
import { comparisons, meaningOf, type Meanings } from './parsing/meanings';
import { separated } from './parsing/separated';

/** The options of `httpDoctrineSyntax`. */
export interface HttpDoctrineOptions {
  /**
   * The query builder's aliases, each with its path of relations. The listed DTO's own is `''`, as in
   * `{ users: '', cards: 'cards' }`. A name that starts with no alias is read as a dotted path.
   * @default {}
   */
  readonly aliases?: Readonly<Record<string, string>>;
}

type Aliases = readonly (readonly [alias: string, prefix: string])[];

const expressions: Meanings = {
  eq: { operator: 'eq' },
  neq: { operator: 'eq', negation: 'sql' },
  ...comparisons,
  in: { operator: 'in' },
  not_in: { operator: 'in', negation: 'sql' },
  is_null: { operator: 'null' },
  is_not_null: { operator: 'null', negation: 'sql' },
  like: { operator: 'contains', exactCase: true },
  not_like: { operator: 'contains', exactCase: true, negation: 'sql' },
  ilike: { operator: 'contains', exactCase: false },
  between: { operator: 'between' },
};

/** The URLs of atlance/http-doctrine-orm-filter: `?filter[eq][users_id]=1|2&order[users_name]=asc`. */
export function httpDoctrineSyntax(options: HttpDoctrineOptions = {}): Syntax {
  const aliases: Aliases = Object.entries(options.aliases ?? {}).map(([alias, path]) => [
    `${alias}_`,
    path && `${path}.`,
  ]);
  const spell = (path: string) =>
    replacePrefix(
      path,
      aliases.map(([alias, prefix]) => [prefix, alias]),
    );

  return defineSyntax({
    native: { order_by: false },
    owns: (name) => /^(filter|order)($|\[)/.test(name),
    read: (query, list) => read(query, list, aliases),
    link: (query, change) =>
      'sorts' in change
        ? query
            .without((name) => name.startsWith('order[') || name.startsWith('filter[order_by]'))
            .with(change.sorts.map(({ field, direction }) => [`order[${spell(field)}]`, direction]))
        : undefined,
    describe: (list) => ({
      parameters: [
        ...documentedSorts(list.contract).map((field) => ({
          name: `order[${spell(field)}]`,
          schema: { type: 'string', enum: ['asc', 'desc'] },
        })),
        ...describeFilters(list, expressions, ({ path, word, schema }) =>
          separated(`filter[${word}][${spell(path)}]`, schema, '|'),
        ),
      ],
    }),
  });
}

/** Replaces the longest prefix that fits. */
function replacePrefix(text: string, pairs: Aliases): string {
  const [pair] = pairs.filter(([from]) => text.startsWith(from)).sort(([a], [b]) => b.length - a.length);
  return pair ? pair[1] + text.slice(pair[0].length) : text;
}

function read(query: QueryString, list: ListDefinition, aliases: Aliases): Terms {
  const filters: FieldTerm[] = [];
  const sorts: SortTerm[] = [];
  const issues: Issue[] = [];

  // The package names the property `createdAt` by its column, `created_at`.
  function pathOf(name: string): string {
    const path = replacePrefix(name, aliases);
    const { contract, rest } = follow(list.contract, path, 'filter');
    const camel = rest.replace(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
    const known = (field: string) => contract.sorts.has(field) || filterAt({ ...list, contract }, field);
    return !known(rest) && known(camel) ? path.slice(0, -rest.length) + camel : path;
  }

  for (const { name, values } of gather(query)) {
    const [base, ...keys] = splitBrackets(name);
    const [word, property, extra] =
      base === 'order' ? ['order_by', ...keys] : keys.length === 1 ? ['eq', ...keys] : keys;
    if (!word || !property || extra !== undefined) {
      if (values.some((value) => value !== ''))
        issues.push(malformed(name, base === 'order' ? 'order[alias_field]=asc' : 'filter[expr][alias_field]=value'));
    } else if (word === 'order_by') {
      if (values[0] !== '') sorts.push({ field: pathOf(property), direction: values.join('|') });
    } else {
      const meaning = meaningOf(expressions, word);
      const items = meaning.operator === 'null' ? values.map(flag) : values.flatMap((value) => value.split('|'));
      filters.push({ kind: 'field', path: pathOf(property), property, values: items, ...meaning });
    }
  }
  return { filters: joined(filters, list), issues, order: { property: 'order', value: sorts } };
}

/**
 * In the original package an alias is one LEFT JOIN. So its filters test the same child, and a row without children
 * counts as having one child of NULLs.
 */
function joined(terms: readonly FieldTerm[], list: ListDefinition): FilterTerm[] {
  const direct: FilterTerm[] = [];
  const children = new Map<string, FieldTerm[]>();
  for (const term of terms) {
    const { relation, many, rest } = childPath(list, term.path);
    if (!many || rest === '' || term.values.every((value) => value.trim() === '')) direct.push(term);
    else children.set(relation, [...(children.get(relation) ?? []), { ...term, path: rest }]);
  }
  const wantsNull = ({ operator, values, negation }: FieldTerm) =>
    operator === 'null' && values.includes(String(!negation));

  for (const [path, inner] of children) {
    const { property } = inner[0]!;
    const some: FilterTerm = { kind: 'any', path, property, term: { kind: 'and', terms: inner } };
    const childless: FilterTerm = { kind: 'field', path, property, operator: 'null', values: ['true'] };
    direct.push(inner.every(wantsNull) ? { kind: 'or', terms: [some, childless] } : some);
  }
  return direct;
}
