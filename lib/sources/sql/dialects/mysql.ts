import { isNumeric } from '../../../query/values/value-type';
import { isSpatial } from '../column-type';
import type { Bind, Dialect, Fault } from './dialect';
import { mysqlMatch } from './mysql-match';
import { bytesOf, jsonPathLiteral, wallClock } from './standard';

const DECIMAL = { digits: 65, scale: 30 };

// utf8mb4_bin ignores trailing spaces. Only MariaDB reads the comment, whose collation MySQL does not know.
const EXACT = 'COLLATE utf8mb4_bin /*M! COLLATE utf8mb4_nopad_bin */';

const faults: Record<Fault, readonly number[]> = {
  value: [1267, 1270, 1271, 1300, 1416, 1525, 1690, 3037, 3854, 3988],
  complexity: [1116, 1117, 1139, 1153, 1390, 1436, 1473, 3699],
  // Locks, and a server that is read-only, full or out of memory.
  refused: [1020, 1021, 1037, 1038, 1041, 1047, 1114, 1205, 1213, 1226, 1290, 1792, 1836],
  unavailable: [1040, 1053, 1158, 1159, 1160, 1161, 1203, 1317, 1927, 1969, 3024, 4031],
};

const hexOf = (text: string) => Buffer.from(text).toString('hex').toUpperCase();
const asText = (expression: string) => `CAST(${expression} AS CHAR)`;

/** MySQL and MariaDB. */
export const mysql: Dialect = {
  name: 'mysql',
  numbersParameters: false,
  singleConnection: false,
  seek: 'or',
  ordersByFixedKeys: true,
  lock: ' FOR UPDATE',
  readLatest: ' LOCK IN SHARE MODE',
  hasRolledBack: ({ errno }) => errno === 1213 || errno === 1020,
  hasLost: (error) => mysql.hasRolledBack!(error),
  // EXPLAIN estimates the rows to be read, which equals the rows found only if there is no condition.
  estimate: { filtered: false, sql: (select) => `EXPLAIN ${select}`, read: ([first]) => Number(first?.['rows']) },
  quote: (identifier) => `\`${identifier.replaceAll('`', '``')}\``,
  asText,
  fingerprint: (expression) => `HEX(CAST(${expression} AS BINARY))`,
  isExactly: (expression, texts, bind) =>
    `HEX(CONVERT(${expression} USING utf8mb4)) IN (${texts.map((text) => bind(hexOf(text))).join(', ')})`,
  size: (expression) => `LENGTH(${expression})`,
  // Cast to text first, or an ENUM would give its position.
  asNumber: (expression, scale = DECIMAL.scale) =>
    `CAST(${asText(expression)} AS DECIMAL(${DECIMAL.digits}, ${Math.min(scale, DECIMAL.scale)}))`,

  asDeclared(expression, { type, sqlType }) {
    if (isSpatial(sqlType, 'mysql')) return `ST_AsText(${expression})`;
    // Drivers read a BIT as bytes.
    return sqlType === 'bit' && isNumeric(type) ? `(${expression} + 0)` : expression;
  },

  read(expression, { type, array, columnType }) {
    if (array) return asText(expression);
    if (type === 'byte' || type === 'binary') return `HEX(${expression})`;
    if (type === 'boolean') return `(${expression} <> 0)`;
    return type === 'integer' || type === 'number' || (columnType === 'string' && type !== 'json')
      ? expression
      : asText(expression);
  },

  readKey(expression, storage) {
    // A FLOAT prints only six digits. Adding 0 makes it print all of them.
    if (storage.type === 'number') return asText(`${expression} + 0`);
    return storage.type === 'integer' && storage.columnType !== 'integer'
      ? asText(expression)
      : mysql.read(expression, storage);
  },

  bindKey(key, { type }, bind) {
    if (type === 'byte') return bind(Buffer.from(key, 'hex'));
    return isNumeric(type) ? bindNumeric(key, bind) : bind(key);
  },

  bindValue(value, storage, bind) {
    const text = String(value);
    if (isNumeric(storage.type)) return bindNumeric(text, bind);
    if (storage.type === 'boolean') return bind(Number(value));
    if (storage.type === 'byte' || storage.type === 'binary') return bind(bytesOf(text, storage));
    // An ENUM would take a number as a position.
    return bind(storage.type === 'datetime' ? wallClock(text) : text);
  },

  // For an equality, MariaDB looks up only that key and scans all rows that share it. A range makes it seek.
  fix: (expression, value) =>
    value === null
      ? `(${expression} IS NULL OR ${expression} < NULL)`
      : `${expression} >= ${value} AND ${expression} <= ${value}`,

  // Compare a FLOAT as it is printed, or a value from a response would not match its own row.
  comparable: (expression, { sqlType }) => (sqlType === 'float' ? `(${asText(expression)} + 0e0)` : expression),

  compare(expression, comparator, value, storage, bind) {
    const isReal = comparator.startsWith('<') && mysql.isRealDate!(expression, storage);
    return isReal
      ? `(${expression} ${comparator} ${mysql.bindValue(value, storage, bind, '')} AND ${isReal})`
      : undefined;
  },

  isRealDate: (expression, { type, array, path, sqlType, columnType }) =>
    (type === 'date' || type === 'datetime') &&
    !array &&
    path.length === 0 &&
    (!sqlType || columnType?.startsWith('date'))
      ? `(${expression} >= '0001-01-01' AND DAYOFMONTH(${expression}) * MONTH(${expression}) > 0)`
      : undefined,

  // MySQL 8 lets a subquery read the written table only through a copy, which a LIMIT forces. MariaDB needs no copy,
  // and skips these version comments.
  besideWrite: (table) => `/*!80000 (SELECT * FROM */ ${table} /*!80000 LIMIT 18446744073709551615) */`,

  match: mysqlMatch,

  withoutAccentMarks: (expression, bind) =>
    `REGEXP_REPLACE(CONVERT(${expression} USING utf8mb4) COLLATE utf8mb4_bin, ${bind('[\\x{300}-\\x{36f}]')}, '')`,

  has: (expression, value, _, bind) => `JSON_CONTAINS(${expression}, ${bind(JSON.stringify([value]))})`,

  jsonPath(column, storage) {
    const { type, array } = storage;
    const json = `JSON_EXTRACT(${column}, ${jsonPathLiteral(storage)})`;
    const text = `JSON_UNQUOTE(${json})`;
    const typed = (jsonTypes: string, value: string) => `(CASE WHEN JSON_TYPE(${json}) ${jsonTypes} THEN ${value} END)`;
    if (array || type === 'json') return typed("<> 'NULL'", json);
    if (type === 'boolean') return typed("= 'BOOLEAN'", `${text} = 'true'`);
    if (type === 'string') return typed("= 'STRING'", `CONVERT(${text} USING utf8mb4) ${EXACT}`);
    if (type === 'integer' || type === 'number')
      return typed("IN ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')", `${text} + 0e0`);
    return `(CASE WHEN ${text} REGEXP '^-{0,1}[0-9]+([.][0-9]+){0,1}$' THEN CAST(${text} AS DECIMAL(${DECIMAL.digits}, ${DECIMAL.scale})) END)`;
  },

  orderBy(expression, descending, nullsFirst) {
    const order = descending ? `${expression} DESC` : expression;
    // MySQL sorts NULL before all other values.
    return nullsFirst === undefined || nullsFirst !== descending
      ? order
      : `${expression} IS ${nullsFirst ? 'NOT ' : ''}NULL, ${order}`;
  },

  fault: ({ errno }) => (Object.keys(faults) as Fault[]).find((fault) => faults[fault].includes(errno as number)),
};

// A string would be compared with a number as a double, which loses digits.
function bindNumeric(text: string, bind: Bind): string {
  const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole !== undefined && fraction === '' && whole.length < 16) return bind(Number(text));
  if (whole !== undefined && fraction.length <= DECIMAL.scale && whole.length + fraction.length <= DECIMAL.digits) {
    return `CAST(${bind(text)} AS DECIMAL(${DECIMAL.digits}, ${fraction.length}))`;
  }
  return `(${bind(String(Math.max(Math.min(Number(text) || 0, Number.MAX_VALUE), -Number.MAX_VALUE)))} + 0e0)`;
}
