import type { CharSet, TextPattern } from '../../../query/conditions/text-pattern';
import { isNumeric } from '../../../query/values/value-type';
import { isSpatial } from '../column-type';
import type { Storage } from '../storage';
import type { Bind, Dialect } from './dialect';
import { bytesOf, fitsInt64, foldsAlikeEverywhere, orderBy, quote, runAsRegExp, wallClock } from './standard';

const FLOAT4 = { exactIntegers: 2 ** 24, least: 1e-37, most: 3e38 };

const numericCasts = new Map(Object.entries({ money: 'numeric', boolean: 'int4', bool: 'int4', bit: 'int8' }));
const withoutOrder = new Set(['json', 'jsonpath', 'xml', 'point', 'line', 'lseg', 'box', 'path', 'polygon', 'circle']);

export const postgres: Dialect = {
  name: 'postgres',
  numbersParameters: true,
  singleConnection: false,
  seek: 'row',
  ordersByFixedKeys: true,
  // FOR UPDATE would also keep other rows from referring to these, and so deadlock rows that name each other.
  lock: ' FOR NO KEY UPDATE',
  errorsEndTransaction: true,
  hasLost: ({ code }) => code === '40P01' || code === '40001',
  mostParameters: 65_535,
  // The JIT takes about a tenth of a second for each subquery, and neither a timeout nor a cancel request interrupts it.
  forManySubqueries: "SELECT set_config(name, 'off', true) FROM pg_settings WHERE name = 'jit'",
  convertsEveryMatch: true,
  rowsAsJson: (select) => `(SELECT json_agg(j) FROM (${select}) j)`,
  estimate: {
    filtered: true,
    sql: (select) => `EXPLAIN ${select}`,
    read: ([first]) => Number(/ rows=(\d+)/.exec(String(Object.values(first ?? {})[0]))?.[1]),
  },
  quote,
  orderBy,
  asText: (expression) => `${expression}::text`,
  fingerprint: (expression) => `(${expression}::text COLLATE "C")`,
  // This form keeps the planner from counting the test as a second, independent filter beside the indexed one.
  isExactly: (expression, texts, bind) =>
    `(CASE WHEN ${expression}::text COLLATE "C" IN (${texts.map(bind).join(', ')}) THEN 1 END) IS NOT NULL`,
  size: (expression) => `octet_length(${expression}::text)`,
  asNumber: (expression) => `${expression}::text::numeric`,

  asDeclared(expression, { type, sqlType = '' }) {
    if (type === 'string' && isSpatial(sqlType, 'postgres')) return `ST_AsText(${expression})`;
    const cast = type === 'string' ? withoutOrder.has(sqlType) && 'text' : isNumeric(type) && numericCasts.get(sqlType);
    return cast ? `${expression}::${cast}` : expression;
  },

  read(expression, storage) {
    const { type, array, column, columnType, path } = storage;
    if (array && !holdsText(storage)) {
      const asText = column.array && !['integer', 'number', 'boolean', 'json'].includes(type);
      return path.length > 0 ? `${expression}::text` : `to_json(${expression}${asText ? '::text[]' : ''})::text`;
    }
    if (!array && (type === 'byte' || type === 'binary')) return `encode(${expression}, 'hex')`;
    const native =
      type === 'integer' || type === 'number' || type === 'boolean' || columnType === 'string' || columnType === 'uuid';
    // Casting an `inet` to text would add a netmask.
    return (native || storage.sqlType === 'inet') && !array ? expression : `${expression}::text`;
  },

  readKey(expression, storage) {
    return storage.type === 'number' ? `${expression}::text` : postgres.read(expression, storage);
  },

  // Without a cast the parameter takes the column's own type, in which the key was written.
  bindKey: (key, { type }, bind) => bind(type === 'byte' ? `\\x${key}` : key),

  bindValue(value, storage, bind, expression) {
    const text = String(value);
    switch (storage.type) {
      case 'integer':
      case 'bigint':
      case 'decimal':
        // The column's own type would reject an out-of-range value, and `numeric` would prevent the use of the index.
        return `${bind(text)}::${fitsInt64(text) ? 'int8' : 'numeric'}`;
      case 'number':
        return bindNumber(value as number, bind, expression);
      case 'boolean':
        return bind(value ? '1' : '0');
      case 'datetime':
        return bind(`${wallClock(text)}+00`);
      case 'byte':
      case 'binary':
        return bind(bytesOf(text, storage));
      default:
        return bind(text);
    }
  },

  match(expression, pattern, bind) {
    const charSets = pattern.flat();
    const exact = charSets.every((charSet) => charSet.length < 2);
    // Neither LIKE nor a regular expression works on a case-insensitive collation.
    const text = `${expression}::text COLLATE "default"`;
    // ILIKE is quicker than a regular expression.
    if (exact || charSets.every(foldsAlikeEverywhere))
      return `${text} ${exact ? 'LIKE' : 'ILIKE'} ${bind(pattern.map((run) => run.map(likeCharacter).join('')).join('%'))}`;
    return `${text} ~ ${bind(regExp(pattern))}`;
  },

  withoutAccentMarks: (expression, bind) =>
    `regexp_replace(${expression}::text COLLATE "default", ${bind('[\\u0300-\\u036f]')}, '', 'g')`,

  has(expression, value, storage, bind) {
    if (storage.column.array && storage.columnType === 'enum' && storage.type !== 'enum')
      return `${bind(String(value))} = ANY(${expression}::text[])`;
    if (storage.column.array)
      return `${postgres.bindValue(value, storage, bind, `(${expression})[1]`)} = ANY(${expression})`;
    const json = holdsText(storage) || storage.path.length > 0 ? `${expression}::jsonb` : `to_jsonb(${expression})`;
    return `${json} @> ${bind(JSON.stringify([value]))}::text::jsonb`;
  },

  jsonPath(column, { path, type, array }) {
    const keys = `'{${path.map((key) => `"${key}"`).join(',')}}'`;
    const [json, text] = [`(${column}::jsonb #> ${keys})`, `(${column}::jsonb #>> ${keys})`];
    if (array || type === 'json') return `NULLIF(${json}, 'null')`;
    if (type === 'bigint' || type === 'decimal')
      return `(CASE WHEN ${text} ~ '^-{0,1}[0-9]+([.][0-9]+){0,1}$' THEN ${text}::numeric END)`;
    const [jsonType, cast] =
      type === 'boolean' ? ['boolean', '::boolean'] : type === 'string' ? ['string', ''] : ['number', '::numeric'];
    return `(CASE WHEN jsonb_typeof(${json}) = '${jsonType}' THEN ${text}${cast} END)`;
  },

  fault({ code, where, message }) {
    if (typeof code !== 'string') return undefined;
    if (/^(54|2201B)/.test(code)) return 'complexity';
    if (/^(55P03|40001|40P01|25006)$/.test(code)) return 'refused';
    if (/^(08...|53...|57P0[1-5]|57014|25P0[34]|58030|40003)$/.test(code)) return 'unavailable';
    // A division by zero comes from the app's own SQL.
    if (code.startsWith('22')) return code === '22012' ? undefined : 'value';
    // Some types refuse their input with a syntax error or an internal one.
    const isInput =
      /parameter \$\d/.test(String(where)) || /geometry|GeoJSON|hstore|end of string/i.test(String(message));
    return /^(42601|XX000|42622)$/.test(code) && isInput ? 'value' : undefined;
  },
};

function holdsText({ columnType, sqlType, column }: Storage): boolean {
  return !column.array && (columnType === 'json' || columnType === 'string' || sqlType === 'simple-array');
}

// A `real` equals its printed value only when compared as a `real`. The CASE gives the parameter the type that it has
// in common with the column, whatever that is, and the planner folds the CASE away.
function bindNumber(value: number, bind: Bind, expression: string): string {
  const size = Math.abs(value);
  const parameter = `${bind(String(value))}::${Number.isSafeInteger(value) ? 'int8' : 'numeric'}`;
  const plain = Number.isInteger(value) ? size <= FLOAT4.exactIntegers : size < FLOAT4.least;
  return plain || size > FLOAT4.most ? parameter : `CASE WHEN false THEN ${expression} ELSE ${parameter} END`;
}

function likeCharacter([character]: CharSet): string {
  return character?.replace(/[\\%_]/, '\\$&') ?? '_';
}

function regExp(pattern: TextPattern): string {
  const source = pattern.map((run) => runAsRegExp(run, (hex) => `\\U${hex.padStart(8, '0')}`)).join('.*');
  return `^${source}$`.replace(/^\^\.\*|\.\*\$$/g, '');
}
