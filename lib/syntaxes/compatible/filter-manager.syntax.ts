import { isNumeric } from '../../query/values/value-type';
import { defineSyntax } from '../define-syntax';
import { describeFilters } from '../describe-filters';
import { splitBrackets } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm } from '../terms';
import { filterAt } from './parsing/filter-at';
import { gather, type Gathered } from './parsing/gather';
import { bare, meaningOf, type Meanings } from './parsing/meanings';
import { separated } from './parsing/separated';

const keys: Meanings = {
  '': bare,
  like: { operator: 'contains' },
  after: { operator: 'gt' },
  before: { operator: 'lt' },
  from: { operator: 'gte' },
  to: { operator: 'lte' },
  between: { operator: 'between' },
};

/** The URLs of ericgansa/filter-manager-bundle: `?title[like]=Nest&author->name=Ann&id=3..7&scope=mine`. */
export function filterManagerSyntax(): Syntax {
  return defineSyntax({
    read: (query, list) => ({ filters: gather(query).map((parameter) => readFilter(parameter, list)) }),
    describe: (list) => ({
      parameters: describeFilters(list, keys, ({ path, word, schema }) =>
        separated(path.replaceAll('.', '->') + (word && `[${word}]`), schema, '..'),
      ),
    }),
  });
}

function readFilter({ name, values, isArray }: Gathered, list: ListDefinition): FieldTerm {
  const [property, ...brackets] = splitBrackets(name);
  const path = property.replaceAll('->', '.');
  const key = brackets.join('][');
  return {
    kind: 'field',
    path,
    property,
    values,
    split: (value) => value.split('..'),
    optional: key === '' || !Object.hasOwn(keys, key),
    ...meaningOf(keys, key),
    ...(key === '' && !isArray && readInline(values[0]!, path, list)),
  };
}

/** An operator inside the value. The field's type tells `3..7` from a text that ends in dots. */
function readInline(value: string, path: string, list: ListDefinition): Partial<FieldTerm> | undefined {
  const filter = filterAt(list, path);
  // A callback takes a value, not an operator.
  if (!filter || filter.shape.array || filter.targets.length === 0) return undefined;
  const { type } = filter.shape;
  const as = (operator: string, text: string) => ({ operator, orFirst: false, values: [text], literal: true });

  if (type === 'string' && value.includes('%')) {
    const [first, ...others] = value.split(/%+/) as [string, ...string[]];
    if (others.length === 1 && first === '') return as('ends_with', others[0]!);
    if (others.length === 1 && others[0] === '') return as('starts_with', first);
    if (others.length === 2 && first === '' && others[1] === '') return as('contains', others[0]!);
    return as('like', value.replace(/[\\_]/g, '\\$&'));
  }
  if (!isNumeric(type) && type !== 'date' && type !== 'datetime') return undefined;
  if (value.startsWith('>')) return as('gt', value.slice(1));
  if (value.startsWith('<')) return as('lt', value.slice(1));
  return value.includes('..') ? as('between', value) : undefined;
}
