import type { DialectName } from '../../query/conditions/sql';
import type { ValueType } from '../../query/values/value-type';

const families: [RegExp, ValueType][] = [
  [/^(unsigned )?big ?(int|serial)$|^(int|serial)8$/, 'bigint'],
  [/^(tiny|small|medium)?(int(eger|2|4)?|serial)$|^year$/, 'integer'],
  [/^(numeric|decimal|dec|fixed)$/, 'decimal'],
  [/^(real|float[48]?|double( precision)?)$/, 'number'],
  [/^bool(ean)?$/, 'boolean'],
  [/^date$/, 'date'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^uuid$/, 'uuid'],
  [/^(simple-)?enum$/, 'enum'],
  [/^(jsonb?|simple-json)$/, 'json'],
  [/^bytea$|blob$|binary$/, 'byte'],
  [/char|text|^clob$/, 'string'],
];

/** `VARCHAR(80)` as `varchar`. */
export function bareType(sqlType: string): string {
  return sqlType.toLowerCase().replace(/\s*\(.*\)| unsigned$/g, '');
}

/** The value type that a column of a bare SQL type holds, if it is one of ours. */
export function valueTypeOf(sqlType: string): ValueType | undefined {
  return families.find(([pattern]) => pattern.test(sqlType))?.[1];
}

/** Whether a type holds shapes, which SQL reads and writes as text only through a function. */
export function isSpatial(sqlType = '', dialect: DialectName): boolean {
  return dialect === 'mysql'
    ? /^(geometry(collection)?|(multi)?(point|linestring|polygon))$/.test(sqlType)
    : dialect === 'postgres' && /^geo(metry|graphy)$/.test(sqlType);
}

export function isCommaList(sqlType: string | undefined): boolean {
  return sqlType === 'simple-array' || sqlType === 'set';
}
