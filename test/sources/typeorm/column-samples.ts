import type { Engine } from '../../support/databases';

interface Traits {
  /** Options that the column needs. */
  column?: object;
  /** The PostgreSQL extension that has the type. */
  extension?: string;
}

/** Column types, the type of a field for them, and a value as `save` takes it. */
type Samples = [types: string, field: string | [string], value: unknown, traits?: Traits][];

const text = `it's "é" \\ 😀`;
const bytes = Buffer.from([0, 39, 92, 255]);
const instant = new Date('2020-01-02T03:04:05.678Z');
const json = { a: [1, null, text], b: { c: true } };
const uuid = '123e4567-e89b-42d3-a456-426614174000';
const money = { column: { precision: 8, scale: 2 } };
const members = { column: { enum: ['a', 'b', 'c'] } };
const four = { column: { length: 4 } };
const twenty = { column: { length: 20 } };
const ring = '(0 0,4 0,4 4,0 0)';

const everywhere: Samples = [
  ['int,integer,smallint', 'integer', -123],
  ['real,float,double precision', 'number', 1.5],
  ['varchar,text', 'string', text],
  ['boolean', 'boolean', true],
  ['boolean', 'boolean', false],
  ['date', 'date', '2020-01-02'],
  ['time', 'string', '03:04:05'],
  ['json,simple-json', 'json', json],
  ['simple-array', ['string'], ['a', 'b']],
  ['simple-enum', 'string', 'b', members],
];

const samples: Record<Engine, Samples> = {
  sqlite: [
    ['tinyint,mediumint,int2,bigint,unsigned big int,int8', 'integer', 123],
    ['character,varying character,nchar,native character,nvarchar,clob', 'string', text],
    ['double,numeric,decimal', 'number', 12.25],
    ['blob', 'byte', bytes],
    ['datetime', 'datetime', instant],
    ['jsonb', 'json', json],
  ],
  postgres: [
    ['int2,int4', 'integer', 123],
    ['int8,bigint', 'bigint', '9007199254740993'],
    ['decimal,numeric', 'decimal', '12.50', money],
    ['float4,float8', 'number', 1.5],
    ['money', 'string', '$1,234.50'],
    ['character varying', 'string', text],
    ['character,char', 'string', 'abcd', four],
    ['citext', 'string', 'Ab', { extension: 'citext' }],
    ['hstore', 'string', '"a"=>"1"', { extension: 'hstore' }],
    ['hstore', 'json', { a: text, b: null }, { extension: 'hstore', column: { hstoreType: 'object' } }],
    ['bytea', 'byte', bytes],
    ['bit,varbit,bit varying', 'string', '0101', four],
    ['timetz,time with time zone', 'string', '03:04:05+02'],
    ['time without time zone', 'string', '03:04:05'],
    ['timestamptz,timestamp with time zone,timestamp,timestamp without time zone', 'datetime', instant],
    ['interval', 'json', { days: 1, hours: 2 }],
    ['bool', 'boolean', true],
    ['enum', 'string', 'b', members],
    ['enum', ['string'], ['a', 'c'], { column: { ...members.column, array: true } }],
    ['int', ['integer'], [1, 2], { column: { array: true } }],
    ['text', ['string'], [text, 'a,b'], { column: { array: true } }],
    ['point', 'json', { x: 1, y: 2.5 }],
    ['circle', 'json', { x: 1, y: 2, radius: 3 }],
    ['line', 'string', '{1,2,3}'],
    ['lseg,path', 'string', '[(1,2),(3,4)]'],
    ['box', 'string', '(3,4),(1,2)'],
    ['polygon', 'string', '((0,0),(4,0),(4,4))'],
    ['cidr', 'string', '10.0.0.0/8'],
    ['inet', 'string', '10.0.0.1'],
    ['macaddr', 'string', '08:00:2b:01:02:03'],
    ['macaddr8', 'string', '08:00:2b:01:02:03:04:05'],
    ['tsvector', 'string', "'a' 'b'"],
    ['tsquery', 'string', "'a' & 'b'"],
    ['uuid', 'uuid', uuid],
    ['xml', 'string', '<a>b</a>'],
    ['jsonb', 'json', json],
    ['jsonpath', 'string', '$."a"'],
    ['int4range,int8range,numrange', 'string', '[1,5)'],
    ['tsrange', 'string', '["2020-01-02 03:04:05",)'],
    ['tstzrange', 'string', 'empty'],
    ['daterange', 'string', '[2020-01-02,2020-02-03)'],
    ['int4multirange,int8multirange,nummultirange', 'string', '{[1,3),[5,7)}'],
    ['tsmultirange', 'string', '{["2020-01-02 03:04:05",)}'],
    ['tstzmultirange', 'string', '{(,)}'],
    ['datemultirange', 'string', '{[2020-01-02,2020-02-03)}'],
    ['geometry,geography', 'json', { type: 'Point', coordinates: [1, 2.5] }, { extension: 'postgis' }],
    ['cube', ['number'], [1, 2.5], { extension: 'cube' }],
    ['ltree', 'string', 'a.b', { extension: 'ltree' }],
    ['vector,halfvec', ['number'], [1, 2.5, 3, 4], { extension: 'vector', ...four }],
  ],
  mariadb: [
    ['bit', 'byte', Buffer.from([1])],
    ['tinyint,mediumint', 'integer', 123],
    ['bigint', 'bigint', '9007199254740993'],
    ['double', 'number', 1.5],
    ['decimal,dec,numeric,fixed', 'decimal', '12.50', money],
    ['bool', 'boolean', true],
    ['datetime,timestamp', 'datetime', instant, { column: { precision: 3 } }],
    ['year', 'integer', 2020],
    ['char,nchar,national char,nvarchar,national varchar', 'string', "it's é", twenty],
    ['tinytext,mediumtext,longtext', 'string', text],
    ['blob,tinyblob,mediumblob,longblob', 'byte', bytes],
    ['binary,varbinary', 'byte', bytes, four],
    ['enum', 'string', 'b', members],
    ['set', ['string'], ['a', 'c'], members],
    ['geometry,point', 'string', 'POINT(1 2.5)'],
    ['linestring', 'string', 'LINESTRING(0 0,1 2)'],
    ['polygon', 'string', `POLYGON(${ring})`],
    ['multipoint', 'string', 'MULTIPOINT(0 0,1 2)'],
    ['multilinestring', 'string', `MULTILINESTRING(${ring})`],
    ['multipolygon', 'string', `MULTIPOLYGON((${ring}))`],
    ['geometrycollection', 'string', 'GEOMETRYCOLLECTION(POINT(1 2))'],
    ['uuid', 'uuid', uuid],
    ['inet4', 'string', '10.0.0.1'],
    ['inet6', 'string', '2001:db8::1'],
  ],
};

/** Types that TypeORM lists, but that our servers do not have. MariaDB has `vector` from 11.7. */
export const absentTypes: Record<Engine, string[]> = { sqlite: [], postgres: [], mariadb: ['vector'] };

export function samplesOf(engine: Engine) {
  return [...everywhere, ...samples[engine]]
    .flatMap(([types, field, value, traits]) => types.split(',').map((type) => ({ type, field, value, ...traits })))
    .map((sample, at) => ({ ...sample, name: `v${at}` }));
}

export type Sample = ReturnType<typeof samplesOf>[number];
