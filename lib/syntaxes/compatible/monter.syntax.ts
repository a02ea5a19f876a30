import { defineSyntax } from '../define-syntax';
import { describeFilters } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import { splitBrackets, type QueryParameter } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, FilterTerm, SortTerm } from '../terms';
import { flag } from './parsing/flag';
import { isIndex } from './parsing/gather';
import { bare, comparisons, meaningOf, type Meanings } from './parsing/meanings';
import { separated } from './parsing/separated';

/** The options of `monterSyntax`. */
export interface MonterOptions {
  /** The bundle's `order_parameter_name`. @default 'order' */
  readonly orderParameter?: string;
  /** The bundle's `default_order_strategy`, for fields that declare no direction. @default 'asc' */
  readonly defaultDirection?: 'asc' | 'desc';
}

const dates: Meanings = {
  before: { operator: 'lte' },
  after: { operator: 'gte' },
  strictly_before: { operator: 'lt' },
  strictly_after: { operator: 'gt' },
};
const strategies: Meanings = {
  '': bare,
  equals: { operator: 'eq' },
  partial: { operator: 'contains' },
  start: { operator: 'starts_with' },
  end: { operator: 'ends_with' },
  word_start: { operator: 'word_start' },
  in: { operator: 'in' },
  null: { operator: 'null' },
  ...comparisons,
  bt: { operator: 'between' },
  ...dates,
};

/** The URLs of monterhealth/api-filter-bundle: `?author:name[partial]=ann&stock[bt]=0|10&order[desc]=title`. */
export function monterSyntax({ orderParameter = 'order', defaultDirection }: MonterOptions = {}): Syntax {
  const isOrder = (name: string) => splitBrackets(name)[0] === orderParameter;
  const readSort = ({ name, value }: QueryParameter): SortTerm => ({
    field: value.replaceAll(':', '.'),
    direction: wordsOf(name).join(']['),
    otherwise: defaultDirection,
  });

  return defineSyntax({
    native: { order_by: false },
    reserved: () => [orderParameter],
    read: (query) => ({
      filters: [...query.without(isOrder)].map(readFilter),
      order: {
        property: orderParameter,
        value: [...query].filter(({ name, value }) => isOrder(name) && value !== '').map(readSort),
      },
    }),
    link: (query, change) =>
      'sorts' in change
        ? query
            .without(isOrder)
            .with(
              change.sorts.map(({ field, direction }, at) => [`${orderParameter}[${at}][${direction}]`, spell(field)]),
            )
        : undefined,
    describe: (list) => describe(list, orderParameter),
  });
}

const spell = (path: string) => path.replaceAll('.', ':');

/** The keys in a name's brackets, without those of arrays. */
function wordsOf(name: string): string[] {
  return splitBrackets(name)
    .slice(1)
    .filter((key) => !isIndex(key));
}

function readFilter({ name, value }: QueryParameter): FilterTerm {
  const [property] = splitBrackets(name);
  const words = wordsOf(name);
  const negated = words.includes('not');
  const written = words.filter((_, at) => at !== words.indexOf('not')).join('][');
  const orNull = written.startsWith('null_or_') && Object.hasOwn(dates, written.slice(8));
  const strategy = orNull ? written.slice(8) : written;

  const field = { kind: 'field', path: property.replaceAll(':', '.'), property } as const;
  const isNull: FieldTerm = { ...field, operator: 'null', values: ['true'] };
  const term: FieldTerm = {
    ...field,
    ...meaningOf(strategies, strategy),
    values: [strategy === 'null' ? flag(value) : value],
    split: (list) => list.split('|').filter((item) => item !== ''),
    negation: negated ? 'sql' : undefined,
    optional: !negated && (strategy === '' || !Object.hasOwn(strategies, strategy)),
  };
  // The negation of "NULL or before" is "there, and not before", which is what SQL's NOT gives.
  if (orNull && !negated && value.trim() !== '') return { kind: 'or', terms: [term, isNull] };

  const items = strategy === 'in' ? value.split('|') : [];
  if (!items.includes('NULL')) return term;
  const others = items.filter((item) => item !== 'NULL' && item !== '');
  if (others.length === 0) return { ...isNull, negation: term.negation };
  return { kind: 'or', terms: [{ ...term, values: others }, isNull] };
}

function describe(list: ListDefinition, orderParameter: string) {
  const fields = documentedSorts(list.contract).map(spell);
  const sorts = ['', '[asc]', '[desc]'].map((key) => ({
    name: orderParameter + key,
    schema: { type: 'string', enum: fields },
  }));
  const filters = describeFilters(list, strategies, ({ path, word, schema }) =>
    separated(spell(path) + (word && `[${word}]`), schema, '|'),
  );
  // The date strategies would fit any ordered type, but the bundle has them for dates.
  const usual = filters.filter(
    ({ name, schema }) => !Object.hasOwn(dates, wordsOf(name)[0] ?? '') || String(schema['format']).startsWith('date'),
  );
  return { parameters: [...(fields.length > 0 ? sorts : []), ...usual] };
}
