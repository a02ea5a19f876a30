import { wallClock } from '../../dialects/standard';
import type { TableMapping } from '../../table-mapping';
import type { WriteDialect } from './write-dialect';

export const sqlite: WriteDialect = {
  defaultValues: 'DEFAULT VALUES',
  // TypeORM's sqlite3 driver drops the rows of a statement that begins with "INSERT ".
  insertInto: 'INSERT\nINTO',
  returnsUpdated: true,

  // A table in an attached database has its own catalogue, so it never counts as plain.
  plainTable(table, bind) {
    const keys = `SELECT MIN("from") AS own, MIN("table") AS other FROM pragma_foreign_key_list(${bind(table.table)}) WHERE (SELECT foreign_keys FROM pragma_foreign_keys) GROUP BY id HAVING COUNT(*) = 1`;
    const isPlain = `type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%' AND sql NOT LIKE '%ON CONFLICT%' AND NOT ${hasTriggers(table)}`;
    return `SELECT own, other FROM sqlite_master LEFT JOIN (${keys}) ON 1 WHERE name = ${bind(table.schema ? '' : table.table)} AND ${isPlain}`;
  },

  hasTriggers,
  unlessPresent: () => 'ON CONFLICT DO NOTHING',
  columnDefaults: ({ table, schema = 'main' }, bind) =>
    `SELECT name, dflt_value AS value FROM pragma_table_info(${bind(table)}, ${bind(schema)})`,
  integerBits: 64,
  decimalDigits: 15,
  // Milliseconds, as TypeORM writes and compares them, unless the value has microseconds.
  datetime: (instant) => wallClock(instant).replace(/000$/, ''),
  json: (text, _storage, _table, bind) => bind(text),

  constraintError({ message }) {
    const text = String(message);
    const [, constraint, list = ''] =
      /(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed(?:: (.*))?/.exec(text) ?? [];
    if (constraint === 'FOREIGN KEY') return { kind: 'reference' };
    if (constraint === 'CHECK') return { kind: 'check' };
    if (constraint) {
      const names = list.split(', ').map((name) => name.split('.'));
      const columns = names.flatMap(([, column]) => column ?? []);
      return { kind: constraint === 'UNIQUE' ? 'unique' : 'required', table: names[0]![0], columns };
    }
    if (/string or blob too big/.test(text)) return { kind: 'size' };
    return /datatype mismatch|cannot store \w+ value in/.test(text) ? { kind: 'value' } : undefined;
  },
};

function hasTriggers({ table }: TableMapping): string {
  const name = `'${(table as string).replaceAll("'", "''")}'`;
  return `EXISTS (SELECT 1 FROM sqlite_master m WHERE m.type = 'trigger' AND m.tbl_name = ${name} COLLATE NOCASE)`;
}
