import type { SourceFeature } from '../define/features';
import { scoped, unscoped, type Asked } from './asked';
import { sortable } from './cases/paging';
import type { Trial } from './trial';
import { values } from './values';

const equality = ['eq', 'ne', 'in', 'nin', 'null'];
const ranges = [...equality, 'gt', 'gte', 'lt', 'lte', 'between'];
const matching = ['contains', 'starts_with', 'ends_with', 'word_start', 'ieq'];
const fragments = [...values.text.filter((text) => text !== ''), '%', '_', 'CAF', 'afe'];

/** A filter's name, its operators and operands, and the features that it needs. */
type Leaf = [string, string[], readonly unknown[], ...SourceFeature[]];

const leaves: Leaf[] = [
  ['title', ranges, values.text],
  ['year', ranges, values.small],
  ['price', ranges, values.price],
  ['weight', ranges, values.weight],
  ['serial', ranges, values.serial],
  ['available', equality, values.flag],
  ['published_on', ranges, values.day],
  ['added_at', ranges, [...values.day, ...values.instant]],
  ['title', matching, fragments, 'text'],
  ['blurb', matching, fragments, 'text'],
  ['exact', matching, fragments, 'text'],
  ['pattern', ['like'], ['_', '__', '%a%', 'a_', '%\\_', '_%é'], 'text'],
  ['loose', matching, fragments, 'text', 'accents'],
  ['labels', ['has', 'null'], values.labels.flat(), 'arrays'],
  ['meta.pages', ranges, values.small, 'nestedFields'],
  ['meta.language', equality, ['a', 'A', '1'], 'nestedFields'],
  ['author.name', ranges, values.text, 'relations'],
  ['author.age', ranges, values.small, 'relations'],
  ['author.books.year', ranges, values.small, 'relations'],
  ['reviews.stars', ranges, values.small, 'relations'],
  ['tags.name', matching, fragments, 'relations', 'text'],
  ['review_count', ranges, values.small, 'relations', 'derivedFields'],
  ['praised', equality, values.flag, 'relations', 'derivedFields'],
];

/** A request for books that uses only what the source supports, since a refusal would show little. */
export function randomRequest(trial: Trial, isPage: boolean): Asked {
  const { random } = trial;
  const isScoped = random.below(2) === 0;
  const has = (...features: SourceFeature[]) =>
    trial.supports(...features) &&
    (!isScoped ||
      trial.supports('relatedScopes') ||
      !features.some((each) => ['relations', 'includes'].includes(each)));
  const given = <Choice>(choices: Choice[], ...features: SourceFeature[]) => (has(...features) ? choices : []);

  function test([name, operators, operands]: Leaf): string {
    const operator = random.pick(operators);
    const operand = () => JSON.stringify(String(random.pick(operands)));
    if (operator === 'null') return `${name} null ${random.pick(values.flag)}`;
    return `${name} ${operator} ${['in', 'nin', 'between'].includes(operator) ? `(${operand()}, ${operand()})` : operand()}`;
  }
  const stars = () => test(['stars', ranges, values.small]);
  const usable = leaves.filter(([, , , ...features]) => has(...features));
  function expression(depth: number): string {
    const leaf = () => test(random.pick(usable));
    if (depth === 0) return leaf();
    const inner = () => expression(depth - 1);
    return random.pick([
      leaf,
      () => `not (${inner()})`,
      () => `(${inner()} and ${inner()})`,
      () => `(${inner()} or ${inner()})`,
      ...given([() => `reviews ${random.pick(['any', 'all', 'none'])} (${stars()})`], 'relations'),
    ])();
  }

  const sorts = [
    ...sortable,
    ...given(['meta.pages'], 'nestedFields'),
    ...given(['author.name', 'author.age'], 'relations'),
    ...given(['review_count'], 'relations', 'derivedFields'),
  ];
  const fields = [
    ...['title', 'price', 'added_at'],
    ...given(['author.name', 'reviews.stars', 'tags.id', 'author.books.id'], 'includes'),
    ...given(['review_count', 'tag_names', 'author_name'], 'relations', 'derivedFields'),
  ];
  const picked = ['id', ...random.some(fields, 3)];
  const facets = ['year', 'title', 'price', ...given(['author.age', 'tags.name'], 'relations')];
  const hasFacets = !trial.definition || trial.definition.facets !== undefined;
  return (isScoped ? scoped : unscoped)('DerivedBook', {
    filter: expression(random.below(4)),
    order_by: random
      .some(sorts, 3)
      .map((name) => random.pick(['', '-']) + name)
      .join(),
    fields: picked.join(),
    ...(picked.includes('reviews.stars') &&
      has('refinedIncludes') && { 'reviews[filter]': stars(), 'reviews[order_by]': '-stars', 'reviews[limit]': 2 }),
    ...(isPage && { limit: random.pick([3, 8, 100]), page: random.pick([1, 1, 2]) }),
    ...(isPage && hasFacets && random.below(3) === 0 && { facets: random.some(facets, 2).join() }),
  });
}
