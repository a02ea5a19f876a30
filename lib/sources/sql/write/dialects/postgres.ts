import type { ViolationKind } from '../../../write/violation';
import { quote, wallClock } from '../../dialects/standard';
import type { TableMapping } from '../../table-mapping';
import type { WriteDialect } from './write-dialect';

const kinds: Record<string, ViolationKind | undefined> = {
  23505: 'unique',
  '23P01': 'unique',
  23503: 'reference',
  23001: 'referenced',
  23502: 'required',
  23514: 'check',
  22001: 'size',
  22003: 'size',
  // A value too long for its index.
  54000: 'size',
};

export const postgres: WriteDialect = {
  defaultValues: 'DEFAULT VALUES',
  insertInto: 'INSERT INTO',
  returnsUpdated: true,

  plainTable(table, bind) {
    const isKey = "k.conrelid = c.oid AND k.contype = 'f' AND cardinality(k.conkey) = 1";
    const keys = `LEFT JOIN pg_constraint k ON ${isKey} LEFT JOIN pg_class r ON r.oid = k.confrelid LEFT JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = k.conkey[1]`;
    const isPlain = `c.relkind = 'r' AND NOT (c.relhasrules OR c.relhassubclass OR c.relrowsecurity OR EXISTS (${triggers('c.oid')}))`;
    return `SELECT a.attname::text AS own, r.relname::text AS other FROM pg_class c ${keys} WHERE c.oid = to_regclass(${bind(nameOf(table))}) AND ${isPlain}`;
  },

  // An EXISTS would be planned twice.
  hasTriggers: ({ table }) => `(${triggers(`${quote(table as string)}.tableoid`)} LIMIT 1)`,
  unlessPresent: () => 'ON CONFLICT DO NOTHING',
  // Drop the cast, so that the parameter takes the column's type, whether that is json, jsonb or text.
  inCase: (value) => value.replace(/^([^:]+)::text::json$/, '$1'),
  integerBits: 32,
  datetime: (instant) => `${wallClock(instant)}+00`,

  json(text, { array, column, columnType }, table, bind) {
    if (!array || (columnType === 'json' && !column.array)) return `${bind(text)}::text::json`;
    // The column may be a native array, JSON or text. Going through the table's row type converts the value to any of
    // them.
    const record = bind(`{${JSON.stringify(column.name)}:${text}}`);
    return `(json_populate_record(NULL::${table}, ${record}::text::json)).${quote(column.name)}`;
  },

  constraintError(error) {
    const { code, detail = '', column, table, constraint } = error as Record<string, string | undefined>;
    if (typeof code !== 'string') return undefined;
    const kind = kinds[code];
    if (kind === 'reference' && detail.includes(') is still referenced from table')) return { kind: 'referenced' };
    // The key may be an expression, such as lower(email::text).
    const key = kind === 'check' ? undefined : /^[^(]*\((.*?)\)=\(/s.exec(detail)?.[1];
    const named = key
      ?.match(/"(?:[^"]|"")+"|[^\s"(),:]+/g)
      ?.map((name) => name.replace(/^"|"$/g, '').replaceAll('""', '"'));
    const index = kind === 'unique' ? constraint : undefined;
    return kind && { kind, table, columns: column === undefined ? named : [column], index };
  },

  // Prisma reports only an index's name. The columns of an expression index appear only inside its expression.
  indexColumns(table, index, bind) {
    const from = 'pg_index i JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_attribute a ON a.attrelid = i.indrelid';
    const isIndexed = "a.attnum = ANY(i.indkey) OR i.indexprs::text LIKE '%:varattno ' || a.attnum || ' %'";
    return `SELECT a.attname::text AS name FROM ${from} WHERE i.indrelid = to_regclass(${bind(nameOf(table))}) AND c.relname = ${bind(index)} AND (${isIndexed})`;
  },
};

function nameOf({ table, schema }: TableMapping): string {
  return [schema ?? [], table as string].flat().map(quote).join('.');
}

/** Foreign keys are triggers too, but internal ones. */
function triggers(oid: string): string {
  return `SELECT 1 FROM pg_catalog.pg_trigger WHERE tgrelid = ${oid} AND NOT tgisinternal`;
}
