import fc from 'fast-check';
import type { compatible } from './syntaxes';

const one = (words: string) => fc.constantFrom(...words.split(' '));
const joined = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const several = (item: fc.Arbitrary<string>, separator: string) =>
  fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(separator));

const hostile = fc.oneof(
  one(
    '__proto__ constructor toString [ ] [] . .. % %00 %ff %ED%A0%80 \\ " \' ( ) | , : NULL null -1 1e400 0000-00-00 2147483648',
  ),
  one('9007199254740991 99999999999999999999 2020-02-30 9999-12-31 owner'),
  fc.string({ unit: 'binary', maxLength: 5 }).map(encodeURIComponent),
);
const mostly = (usual: fc.Arbitrary<string>) => fc.oneof({ arbitrary: usual, weight: 9 }, hostile);

const path = mostly(
  one('id title pattern series year since price available state createdAt author author.name reviews reviews.stars'),
);
const item = mostly(one('0 1 1 2 5 2005 5.5 true new Red %25 _ 2020-12-04 NULL'));
const value = fc.oneof(item, item, fc.constant(''), several(item, ','), several(item, '|'));
const number = mostly(one('0 1 2 3 101'));
const direction = mostly(one('asc desc ASC DESC'));
const key = (words: string) => joined('[', mostly(one(words)), ']');
const maybe = (text: string | fc.Arbitrary<string>) => fc.oneof(fc.constant(''), joined(text));
const spelled = (dot: string) => path.map((text) => text.replaceAll('.', dot));

const aliased = path.map((text) => (text.includes('.') ? text.replace(/(?<=^.).*\./, '_') : `b_${text}`));
const column = joined(
  maybe(one('$or: $and: $any: $all: $none:')),
  maybe('$not:'),
  maybe(one('$eq: $gt: $lte: $in: $btw: $null: $ilike: $sw: $contains:')),
  value,
);
const leaf = joined(maybe('NOT '), path, '=', column);
const jsonValue = fc.oneof(joined('"', item, '"'), one('null true 1 2005 [] {} [1,null] {"name":"Bo"} 1e999'));

/** Parameters that are mostly in each syntax's form, so that many reach the database. */
const parameters: Record<keyof typeof compatible, fc.Arbitrary<string>[]> = {
  apiFilters: [
    joined(
      'filters[',
      path,
      ']',
      key('eq neq like ilike inotlike ieq inoteq start_with gt lte is_null between'),
      maybe('[]'),
      '=',
      value,
    ),
    joined('filters[', path, '][order]=', direction),
  ],
  filterManager: [
    joined(spelled('->'), maybe(key('like after before from to between')), maybe('[]'), '=', value),
    joined(spelled('->'), '=', maybe(one('> < %25')), item, maybe(joined(one('.. %25'), maybe(item)))),
  ],
  monter: [
    joined(
      spelled(':'),
      maybe('[]'),
      maybe('[not]'),
      maybe(key('partial start in null bt gt after null_or_before')),
      '=',
      value,
    ),
    joined('order', maybe(joined('[', direction, ']')), '=', spelled(':')),
  ],
  httpDoctrine: [
    joined(
      'filter',
      key('eq neq gt in not_in is_null is_not_null like not_like ilike between'),
      '[',
      aliased,
      ']=',
      value,
    ),
    joined('order[', aliased, ']=', direction),
  ],
  doctrinePaginator: [
    joined(
      several(joined(path, maybe(one('__like __in __notIn __between __gt __null __is'))), '___or___'),
      maybe('[]'),
      '=',
      value,
    ),
    fc.oneof(joined('order=', path), joined('sort=', direction), joined('rpp=', number)),
  ],
  nestjsPaginate: [
    joined('filter.', path, '=', column),
    joined('filter=', maybe('NOT '), '(', several(several(leaf, ' AND '), ' OR '), ')'),
    fc.oneof(joined('sortBy=', path, ':', direction), joined(one('select searchBy'), '=', path, maybe('.*'))),
  ],
  reactAdmin: [
    joined('filter={', several(joined('"', path, maybe(one('_gte _ne _like')), '":', jsonValue), ','), '}'),
    fc.oneof(
      joined('sort=["', path, '","', direction, '"]'),
      joined('range=[', number, ',', number, ']'),
      joined('embed=["', path, '"]'),
    ),
  ],
  refine: [
    joined(path, maybe(one('_ne _gte _lte _like')), '=', value),
    fc.oneof(
      joined('_sort=', several(path, ',')),
      joined('_order=', direction),
      joined(one('_start _end'), '=', number),
    ),
  ],
  verclam: [
    joined(path, maybe(key('between gte null nin')), maybe('[]'), '=', fc.oneof(value, joined('[', value, ']'))),
    fc.oneof(joined('orderBy', mostly(one('Year AuthorName Reviews.id')), '=', direction), joined('rows=', number)),
  ],
};

const shared = fc.oneof(
  joined(one('page limit offset cursor search q scope'), '=', number),
  joined(one('fields include order_by'), '=', path),
  several(hostile, ''),
  fc.oneof(...Object.values(parameters).flat()),
);

export function queryStrings(name: keyof typeof compatible): fc.Arbitrary<string> {
  return several(fc.oneof(...parameters[name].map((arbitrary) => ({ arbitrary, weight: 3 })), shared), '&');
}
