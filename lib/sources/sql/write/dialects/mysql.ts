import type { ViolationKind } from '../../../write/violation';
import { wallClock } from '../../dialects/standard';
import type { WriteDialect } from './write-dialect';

const kinds: Record<number, ViolationKind | undefined> = {
  1062: 'unique',
  1216: 'reference',
  1452: 'reference',
  1217: 'referenced',
  1451: 'referenced',
  1048: 'required',
  1364: 'required',
  3819: 'check',
  4025: 'check',
  1118: 'size',
  1153: 'size',
  1264: 'size',
  1406: 'size',
  1265: 'value',
  1292: 'value',
  1366: 'value',
  3140: 'value',
};

/** MySQL and MariaDB. */
export const mysql: WriteDialect = {
  defaultValues: '() VALUES ()',
  insertInto: 'INSERT INTO',
  returnsUpdated: false,

  // Only MariaDB has RETURNING. No trigger can change its own table after the statement.
  plainTable({ table, schema }, bind) {
    const isOwn = (alias: string) =>
      `${alias}.TABLE_SCHEMA = ${schema ? bind(schema) : 'DATABASE()'} AND ${alias}.TABLE_NAME = ${bind(table)}`;
    const keys = `SELECT MIN(k.COLUMN_NAME) AS own, MIN(k.REFERENCED_TABLE_NAME) AS other FROM information_schema.KEY_COLUMN_USAGE k WHERE ${isOwn('k')} AND k.REFERENCED_TABLE_NAME IS NOT NULL AND @@foreign_key_checks GROUP BY k.CONSTRAINT_NAME HAVING COUNT(*) = 1`;
    const triggers = `SELECT 1 FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ${schema ? bind(schema) : 'DATABASE()'} AND EVENT_OBJECT_TABLE = ${bind(table)}`;
    const isPlain = `t.TABLE_TYPE = 'BASE TABLE' AND NOT EXISTS (${triggers}) AND VERSION() REGEXP '^(10[.]([5-9]|[1-9][0-9])|1[1-9]|[2-9][0-9])[.].*MariaDB'`;
    return `SELECT f.own, f.other FROM information_schema.TABLES t LEFT JOIN (${keys}) f ON TRUE WHERE ${isOwn('t')} AND ${isPlain}`;
  },

  // A multi-row INSERT … VALUES gets consecutive ids.
  firstInsertId: 'CAST(LAST_INSERT_ID() AS CHAR) AS id, @@auto_increment_increment AS step',
  // INSERT IGNORE would also hide a foreign key error.
  unlessPresent: (column) => `ON DUPLICATE KEY UPDATE ${column} = ${column}`,
  integerBits: 32,
  datetime: wallClock,
  json: (text, _storage, _table, bind) => bind(text),
  // MariaDB reads a malformed shape as NULL. The empty string in its place makes the column reject it.
  shape: (text, srid) => `COALESCE(ST_GeomFromText(${text}${srid === undefined ? '' : `, ${Number(srid)}`}), '')`,

  constraintError({ errno, message }) {
    const kind = kinds[errno as number];
    const text = String(message);
    // The message quotes the client's value, so names are matched from the end of the message.
    if (kind === 'unique') return { kind, index: /for key '([^']*)'$/.exec(text)?.[1] };
    if (kind === 'reference') {
      const [, table, columns] = /`([^`]+)`, CONSTRAINT .* FOREIGN KEY \(`(.*?)`\)/.exec(text) ?? [];
      return { kind, table, columns: columns?.split('`, `') };
    }
    const column = kind === 'required' ? /'([^']+)'/.exec(text) : /['`]([^'`]+)['`] at row \d+$/.exec(text);
    return kind && { kind, columns: column ? [column[1]!] : undefined };
  },

  // MySQL puts the table's name before the index's.
  indexColumns: ({ table, schema }, index, bind) =>
    `SELECT COLUMN_NAME AS name FROM information_schema.STATISTICS WHERE TABLE_SCHEMA = ${schema ? bind(schema) : 'DATABASE()'} AND TABLE_NAME = ${bind(table)} AND ${bind(index)} IN (INDEX_NAME, CONCAT(TABLE_NAME, '.', INDEX_NAME))`,
};
