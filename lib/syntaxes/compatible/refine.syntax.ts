import { describeFilters } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import type { QueryString } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, Terms } from '../terms';
import {
  adminNative,
  bareRecord,
  defineBareSyntax,
  describeBare,
  rangeOf,
  readRange,
  totalOf,
  writeBare,
} from './admin-clients';
import { gather } from './parsing/gather';
import { bare, type Meanings } from './parsing/meanings';
import { splitSuffix } from './parsing/split-suffix';

const suffixes: Meanings = {
  '': bare,
  _ne: { operator: 'eq', negation: 'sql' },
  _gte: { operator: 'gte' },
  _lte: { operator: 'lte' },
  _like: { operator: 'contains' },
};
const own = ['_start', '_end', '_sort', '_order'];

/** The URLs and bodies of Refine's `@refinedev/simple-rest`: `?age_gte=3&_sort=name&_order=asc&_start=0&_end=10`. */
export function refineSyntax(): Syntax {
  return defineBareSyntax({
    native: { ...adminNative, search: 'q' },
    reserved: () => own,
    read: (query, list) => read(query.flattened(), list),
    link(query, change, list) {
      const sorted = 'sorts' in change;
      const rows = Number(query.get('_end')) - Number(query.get('_start') ?? 0);
      const [start, end] = rangeOf(list, sorted ? { limit: rows > 0 ? rows : undefined } : change.paging);
      const moved = query.with(Object.entries({ _start: start, _end: end }));
      if (!sorted) return moved;
      return moved.with([
        ['_sort', change.sorts.map(({ field }) => field).join(',')],
        ['_order', change.sorts.map(({ direction }) => direction).join(',')],
      ]);
    },
    write: (page) => writeBare(page, 'X-Total-Count', String(totalOf(page))),
    describe,
    record: bareRecord,
  });
}

function read(query: QueryString, list: ListDefinition): Terms {
  const parameters = gather(
    query.without((name) => own.includes(name)),
    () => true,
  );
  const filters = parameters.map(({ name, values }): FieldTerm => {
    const [path, suffix] = splitSuffix(list, name, suffixes);
    // Were `id` ignored, `getMany` would get other rows than it asked for.
    return { kind: 'field', path, property: name, values, ...suffixes[suffix], optional: !suffix && name !== 'id' };
  });
  const items = (name: string) => query.all(name).flatMap((value) => value.split(',').map((item) => item.trim()));
  const directions = items('_order');
  const sorts = items('_sort').map((field, at) => ({ field, direction: directions[at] }));
  const end = query.get('_end');

  return {
    filters,
    order: { property: '_sort', value: sorts },
    ...readRange(
      list,
      { property: '_start', value: query.get('_start')?.trim() || '0' },
      end ? { property: '_end', value: end, included: false } : undefined,
      parameters.find(({ name }) => name === 'id')?.values.length ?? 0,
    ),
  };
}

function describe(list: ListDefinition) {
  const fields = documentedSorts(list.contract);
  const names = (name: string, description: string, members: string[]) => ({
    name,
    description,
    explode: false,
    schema: { type: 'array', items: { type: 'string', enum: members } },
  });
  const order = [names('_sort', 'Sort keys.', fields), names('_order', 'Their directions.', ['asc', 'desc'])];
  return {
    ...describeBare('X-Total-Count', 'The number of rows that match.', 'integer'),
    parameters: [
      { name: '_start', description: 'The first row, from 0.', schema: { type: 'integer', minimum: 0, default: 0 } },
      {
        name: '_end',
        description: `The row after the last, at most ${list.settings.maxLimit} past \`_start\`.`,
        schema: { type: 'integer', minimum: 1 },
      },
      ...(fields.length > 0 ? order : []),
      ...describeFilters(list, suffixes, ({ path, word, schema }) => ({
        name: path + word,
        schema: ['', '_ne'].includes(word) && schema['type'] !== 'array' ? { type: 'array', items: schema } : schema,
      })),
    ],
  };
}
