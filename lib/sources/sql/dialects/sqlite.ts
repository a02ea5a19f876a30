import { ACCENTS } from '../../../query/conditions/ignore-accents';
import type { CharSet } from '../../../query/conditions/text-pattern';
import { isNumeric } from '../../../query/values/value-type';
import type { Bind, Dialect } from './dialect';
import { bytesOf, fitsInt64, jsonPathLiteral, orderBy, quote, wallClock } from './standard';

// Drivers read an integer as a double, and SQLite prints a double short of its last digits.
const exactly = (expression: string) =>
  `CASE typeof(${expression}) WHEN 'integer' THEN CAST(${expression} AS TEXT) ELSE ${expression} END`;

export const sqlite: Dialect = {
  name: 'sqlite',
  numbersParameters: false,
  singleConnection: true,
  // SQLite seeks a row-value comparison by its first key alone if its last key is the rowid.
  seek: 'branches',
  ordersByFixedKeys: false,
  // There are no row locks: a writer has the whole database.
  lock: '',
  quote,
  orderBy,
  asText: (expression) => `CAST(${expression} AS TEXT)`,
  fingerprint: (expression) => `quote(${expression})`,
  isExactly: (expression, texts, bind) =>
    `CAST(${expression} AS TEXT) COLLATE BINARY IN (${texts.map(bind).join(', ')})`,
  size: (expression) => `length(${expression})`,
  asNumber: (expression) => `CAST(${expression} AS NUMERIC)`,

  read(expression, { type, array, sqlType }) {
    if (sqlType === 'jsonb') return `json(${expression})`;
    if (array || type === 'json') return `CAST(${expression} AS TEXT)`;
    if (type === 'byte' || type === 'binary') return `CASE WHEN ${expression} IS NOT NULL THEN hex(${expression}) END`;
    return type === 'bigint' || type === 'decimal' ? exactly(expression) : expression;
  },

  readKey: (expression, storage) =>
    storage.type === 'number' ? exactly(expression) : sqlite.read(expression, storage),

  bindKey(key, { type }, bind) {
    if (type === 'byte') return bind(Buffer.from(key, 'hex'));
    return isNumeric(type) || type === 'boolean' ? bindNumeric(key, bind) : bind(key);
  },

  bindValue(value, storage, bind) {
    // Some drivers bind every number as a double, which a column of text would compare as '1.0'.
    if (storage.type === 'enum' && storage.columnType === 'enum') return bind(String(value));
    if (typeof value !== 'string') return bind(Number(value));
    if (isNumeric(storage.type)) return bindNumeric(value, bind);
    if (storage.type === 'byte' || storage.type === 'binary') return bind(bytesOf(value, storage));
    // Datetimes are text. Without trailing zeros a bound is right, under >= and <, at any stored precision.
    return bind(storage.type === 'datetime' ? wallClock(value).replace(/\.?0*$/, '') : value);
  },

  compare(expression, comparator, value, storage, bind) {
    if (storage.type !== 'datetime' || storage.sqlType !== undefined) return undefined;
    // The column may hold ISO text, with a T and a Z. The day alone is the same in both forms, and can use an index.
    const day = (value as string).slice(0, 10);
    const byDay = comparator === '>=' ? `${expression} >= ${bind(day)}` : `${expression} < ${bind(`${day}~`)}`;
    return `(${byDay} AND rtrim(replace(${expression}, 'T', ' '), 'Z') ${comparator} ${sqlite.bindValue(value, storage, bind, expression)})`;
  },

  // LIKE folds only ASCII.
  match: (expression, pattern, bind) =>
    `${expression} GLOB ${bind(pattern.map((run) => run.map(globCharacter).join('')).join('*'))}`,

  // SQLite has no regular expressions, and one nested `replace` for each mark would overflow its parser.
  withoutAccentMarks(expression) {
    const { first, last } = ACCENTS;
    const steps = `SELECT ${expression}, ${first} UNION ALL SELECT replace(rest, char(mark), ''), mark + 1 FROM marks WHERE mark <= ${last}`;
    const stripped = `WITH RECURSIVE marks(rest, mark) AS (${steps}) SELECT rest FROM marks WHERE mark > ${last}`;
    return `(CASE WHEN ${expression} GLOB '*[' || char(${first}) || '-' || char(${last}) || ']*' THEN (${stripped}) ELSE ${expression} END)`;
  },

  has(expression, value, _, bind) {
    const test =
      typeof value === 'boolean'
        ? `type = '${value}'`
        : `type ${typeof value === 'string' ? "= 'text'" : "IN ('integer', 'real')"} AND atom = ${bind(value)}`;
    return `EXISTS (SELECT 1 FROM json_each(${expression}) WHERE ${test})`;
  },

  jsonPath(column, storage) {
    const { type, array } = storage;
    const path = jsonPathLiteral(storage);
    const value = `json_extract(${column}, ${path})`;
    const typed = (jsonTypes: string, result = value) =>
      `(CASE WHEN json_type(${column}, ${path}) ${jsonTypes} THEN ${result} END)`;
    if (array || type === 'json') return typed("<> 'null'", `${column} -> ${path}`);
    if (type === 'boolean') return typed("IN ('true', 'false')");
    if (type === 'string') return typed("= 'text'");
    if (type === 'integer' || type === 'number') return typed("IN ('integer', 'real')");
    return typed(
      `IN ('integer', 'real', 'text') AND ${value} GLOB '*[0-9]' AND ${value} NOT GLOB '*[^0-9.-]*'`,
      `CAST(${value} AS NUMERIC)`,
    );
  },

  fault({ message }) {
    if (
      /too many (SQL variables|terms|columns)|too complex|too large|at most \d+ tables|parser stack overflow|Recursion limit/.test(
        String(message),
      )
    )
      return 'complexity';
    return /database (table )?is locked|readonly database|database or disk is full/.test(String(message))
      ? 'refused'
      : undefined;
  },
};

// The cast also makes a column that holds numbers as text compare as numbers.
function bindNumeric(text: string, bind: Bind): string {
  return `CAST(${bind(fitsInt64(text) ? text : Number(text) || 0)} AS NUMERIC)`;
}

function globCharacter(charSet: CharSet): string {
  if (charSet.length === 0) return '?';
  return charSet.length > 1 || '*?['.includes(charSet[0]!) ? `[${charSet.join('')}]` : charSet[0]!;
}
