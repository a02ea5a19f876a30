import { sql } from '../../../query/conditions/sql-tag';
import { scoped, unscoped } from '../asked';
import type { Cases } from '../trial';
import { values } from '../values';

const filtered = (...filters: string[]) => filters.map((filter) => unscoped('Book', { filter, fields: 'id' }));

/** Each of some operators with each of some values. */
const tests = (field: string, operators: string[], operands: readonly unknown[]) =>
  filtered(
    ...operators.flatMap((operator) =>
      operands.map((value) => `${field} ${operator} ${JSON.stringify(String(value))}`),
    ),
  );

export const conditionCases: Cases = {
  'reads each type of value': (trial) => trial.lists(unscoped('Book'), unscoped('Book', { fields: 'published_on' })),

  'compares numbers, decimals and bigints by their value': (trial) =>
    trial.lists(
      ...tests('year', ['eq', 'gt', 'gte', 'lt', 'lte'], [0, 2]),
      ...tests('price', ['eq', 'lt'], ['0.1', '9', '10.00']),
      ...tests('weight', ['eq', 'gt'], [0.25, 1e10]),
      ...tests('serial', ['eq', 'gt'], values.serial.slice(1)),
      ...tests('available', ['eq'], values.flag),
      ...filtered('year in (-1, 10)', 'year between (0, 2)'),
    ),

  'compares dates and instants': (trial) =>
    trial.lists(
      ...tests('published_on', ['eq', 'lt'], values.day),
      ...tests('added_at', ['eq', 'gt'], [...values.instant, '2024-02-29', '2024-03-10T01:30:00-08:00']),
    ),

  'gives rows with NULL to the negation of every test': (trial) =>
    trial.lists(
      ...filtered(
        'year null true',
        'year null false',
        'year ne 2',
        'year nin (0, 1)',
        'not (year gt 0)',
        'not (year lt 2 and price gt 0)',
        'not (year lt 2 or not (available eq true))',
      ),
    ),

  'takes an empty and for true, and an empty or for false': (trial) =>
    trial.lists(
      unscoped('Book').with((query) => query.where({ year: { in: [] } }), 'where year is in []'),
      unscoped('Book').with((query) => query.where({ year: { nin: [] } }), 'where year is not in []'),
    ),

  'compares text by code point': (trial) =>
    trial.lists(
      ...tests('title', ['eq', 'gt'], ['a', 'A', 'a ', '', 'é', "o'b", 'ｚ']),
      unscoped('Book', { order_by: 'title', fields: 'id,title' }),
    ),

  'matches text in any case, with no character taken for a wildcard': (trial) =>
    trial.lists(
      ...tests('title', ['contains'], ['A', 'É', '%', '_', '\\', '.', "'", '🐈']),
      ...tests('title', ['starts_with', 'ends_with', 'word_start', 'ieq'], ['a', 'é']),
      ...tests('exact', ['contains'], ['A', 'é']),
      ...tests('pattern', ['like'], ['_', 'a_', '%a', 'a\\%']),
      ...filtered('not (blurb contains "caf")', 'blurb ends_with "one"', 'blurb starts_with "two"'),
      unscoped('Book', { search: 'caf noir' }),
    ),

  'matches text without its accents': (trial) =>
    trial.lists(...tests('loose', ['eq', 'ne', 'contains', 'ends_with'], ['cafe', 'Café', 'ca'])),

  'tests the items of arrays': (trial) =>
    trial.lists(
      ...tests('labels', ['has'], ['a', 'A', 'b', 'é', '%']),
      ...filtered('not (labels has "a")', 'labels null true'),
    ),

  'tests and sorts fields inside JSON, where a value of another type is NULL': (trial) =>
    trial.lists(
      ...tests('meta.pages', ['eq', 'ne', 'gt'], [2]),
      ...tests('meta.language', ['eq'], ['a', '1']),
      ...filtered('meta.pages null true'),
      unscoped('Book', { order_by: '-meta.pages,meta.language', fields: 'id' }),
    ),

  'runs sql fragments as conditions and as fields': (trial) => {
    const recent = sql`${sql.column('year')} IN (${[1, 2]})`.inMemory(({ year }: { year: number }) =>
      [1, 2].includes(year),
    );
    return trial.lists(
      unscoped('Book').with((query) => query.where(recent), 'where sql`year IN (1, 2)`'),
      unscoped('Book').with((query) => query.where({ not: recent }), 'where not sql`year IN (1, 2)`'),
      unscoped('ComputedBook', { fields: 'id,next_year', filter: 'next_year ne 2', order_by: '-next_year' }),
    );
  },

  'keeps to a row scope, character for character': (trial) =>
    trial.lists(scoped('Book'), scoped('Book', { filter: 'year gt 0 or year null true', limit: 3 })),

  'leaves out deleted rows unless they are asked for': (trial) =>
    trial.lists(
      unscoped('Author'),
      unscoped('Author').withDeleted(),
      scoped('Review').withDeleted('only'),
      unscoped('Book').withDeleted('only'),
    ),
};
