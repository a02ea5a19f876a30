import type { DialectName } from '../../query/conditions/sql';
import type { OrmModel } from '../orm/orm-model';
import { mappedName, textOf, type SchemaAttribute, type SchemaEnum, type SchemaField } from './parse-schema';

/** What Prisma makes of a `Decimal` that has no native type. */
export const WIDEST_DECIMAL = 'decimal(65,30)';

const shared = { Int: 'integer', BigInt: 'bigint', Boolean: 'boolean', Float: 'double precision', String: 'text' };

const defaultTypes: Record<DialectName, Record<string, string>> = {
  postgres: { ...shared, Decimal: WIDEST_DECIMAL, DateTime: 'timestamp(3)', Json: 'jsonb', Bytes: 'bytea' },
  mysql: {
    ...shared,
    String: 'varchar(191)',
    Decimal: WIDEST_DECIMAL,
    DateTime: 'datetime(3)',
    Json: 'json',
    Bytes: 'longblob',
  },
  // A column that is declared JSONB holds text.
  sqlite: { ...shared, Decimal: 'decimal', DateTime: 'datetime(3)', Json: 'json', Bytes: 'blob' },
};

export function isScalarType(type: string): boolean {
  return Object.hasOwn(defaultTypes.postgres, type);
}

/** @param members the field's enum, if it is of one. */
export function columnOfField(
  field: SchemaField,
  members: SchemaEnum | undefined,
  dialect: DialectName,
): OrmModel['columns'][string] {
  // The prefix of a native type is the datasource's name.
  const native = field.type === 'Boolean' ? undefined : field.attributes.find(({ name }) => name.includes('.'));
  const scale = field.type === 'Decimal' ? textOf(native?.args[1]?.value) : undefined;
  return {
    name: mappedName(field),
    type: members ? 'enum' : native ? nativeType(native) : defaultTypes[dialect][field.type]!,
    // The column of a list takes NULL, which Prisma reads as an empty list. A DTO may tell the two apart.
    ...(field.list ? { array: true } : { nullable: field.optional }),
    scale: scale === undefined ? undefined : Number(scale),
    unsigned: native?.name.includes('.Unsigned') ?? false,
    ...(members && enumLabels(members, field.list)),
    ...(field.type === 'DateTime' && dialect === 'sqlite' && { normalize: sqliteDatetime }),
  };
}

function nativeType({ name, args }: SchemaAttribute): string {
  const type = name
    .replace(/^.*\.(Unsigned)?/, '')
    .replace('DoublePrecision', 'double precision')
    .toLowerCase();
  return args.length > 0 ? `${type}(${args.map(({ value }) => textOf(value)).join(',')})` : type;
}

/** A client calls an enum's members by their names, whatever `@map` makes the database call them. */
function enumLabels({ name: enumName, values }: SchemaEnum, isList: boolean) {
  const labels = new Map(values.map((value) => [value.name, mappedName(value)]));
  const names = new Map([...labels].map(([name, label]) => [label, name]));
  if ([...labels].every(([name, label]) => name === label)) return undefined;
  // SQL looks inside a list, where no transformer can follow.
  if (isList) {
    const literal = (text: string) => `E'${text.replace(/['\\]/g, '\\$&')}'`;
    const branches = [...names].map(([label, name]) => `WHEN ${literal(label)} THEN ${literal(name)}`).join(' ');
    const named = `SELECT CASE label ${branches} ELSE label END FROM unnest`;
    return {
      type: 'text',
      normalize: (list: string) => `(CASE WHEN ${list} IS NOT NULL THEN ARRAY(${named}(${list}::text[]) label) END)`,
    };
  }
  function to(name: string | null): string | null {
    if (name === null || labels.has(name)) return name && labels.get(name)!;
    throw new RangeError(`${enumName} has no such member`);
  }
  return { transformer: { to, from: (label: string) => names.get(label) ?? label } };
}

/**
 * One column may hold ISO text, which adapters write by default, epoch milliseconds, which the Rust engine wrote, and
 * the text of CURRENT_TIMESTAMP. SQLite's own functions would round the microseconds that `fromSql` writes.
 */
function sqliteDatetime(column: string): string {
  const formatted = (value: string) => `strftime('%Y-%m-%d %H:%M:%f', ${value})`;
  const numeric = `WHEN typeof(${column}) <> 'text' THEN ${formatted(`${column} / 1000.0, 'unixepoch'`)}`;
  const precise = `WHEN ${column} GLOB '* *.${'[0-9]'.repeat(6)}' THEN ${column}`;
  return `(CASE ${numeric} ${precise} ELSE ${formatted(column)} END)`;
}
