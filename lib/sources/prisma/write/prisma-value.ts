import { DB_NULL, exactJson } from '../../../platform/prisma/json-values';
import type { Field } from '../../../query/fields/contract';
import { dateOf } from '../../../query/values/period';
import { fromStored } from '../../../query/values/stored-value';
import type { Scalar, ValueType } from '../../../query/values/value-type';
import type { Storage } from '../../sql/storage';
import { storedScalar } from '../../sql/write/bind-stored';
import { checkSize } from '../../sql/write/check-size';
import type { ColumnAssignment } from '../../sql/write/column-assignments';
import type { WriteDialect } from '../../sql/write/dialects/write-dialect';
import { violation } from '../../write/violation';
import type { PrismaField } from '../prisma-models';

/** A value as a delegate takes it. */
export interface PrismaValue {
  readonly value: unknown;
  /** Whether the delegate would store only a value near the one that was given. */
  readonly isNear?: boolean;
}

export interface ValueContext {
  readonly dialect: WriteDialect;
  /** Whether Prisma keeps only 16 digits of a float. */
  readonly roundsFloats: boolean;
  /** Whether the session is not in UTC. Prisma sends instants without an offset. */
  readonly shiftsInstants: boolean;
}

const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/;
const LONE_SURROGATE = /\p{Cs}/gu;
/** In JSON text: what Prisma would drop, round, or take for one of its own values. */
const SPECIAL_JSON = /^"|"(__proto__|__prismaRawParameters__|\$type)":|[\d.]{17}|\de/;

/**
 * Only a JSON column gets an object of the caller's. Anywhere else the delegate would run one such as
 * `{ increment: 100 }` as an operation, so each value is built anew from a checked scalar.
 */
export function prismaValue(
  { field, storage, value }: ColumnAssignment,
  target: PrismaField,
  context: ValueContext,
): PrismaValue {
  if (value == null) {
    if (target.list) return { value: [], isNear: true };
    if (!target.optional) throw violation('required', [field]);
    return { value: target.type === 'Json' ? DB_NULL : null };
  }
  if (!target.list) return itemValue(field, storage, value, target, context);

  if (!Array.isArray(value)) throw violation('value', [field]);
  const itemStorage = { ...storage, array: false, type: itemType(storage, target) };
  const items = value.map((item: unknown) => {
    if (item == null && target.type !== 'Json') throw violation('value', [field]);
    return itemValue(field, itemStorage, item, target, context);
  });
  return { value: items.map((item) => item.value), isNear: items.some(({ isNear }) => isNear) };
}

/** The value for a part of a row's key, from the text that was read. */
export function keyValue(text: string, storage: Storage, target: PrismaField, context: ValueContext): PrismaValue {
  if (target.type === 'Bytes') return { value: Buffer.from(text, 'hex') };
  const given = storage.column.transformer?.from(text as never) ?? text;
  return fromScalar(fromStored(storage, given), storage, target, context) ?? { value: text, isNear: true };
}

function itemType({ type, columnType }: Storage, target: PrismaField): ValueType {
  return (type === 'string' || type === 'json') && !target.members ? (columnType ?? 'string') : type;
}

function itemValue(field: Field, storage: Storage, value: unknown, target: PrismaField, context: ValueContext) {
  const isJson = storage.array || storage.type === 'json';
  const scalar = isJson ? JSON.stringify(value ?? null) : storedScalar(field, storage, value!);
  if (!isJson) checkSize(field, scalar, storage, context.dialect);
  const converted = fromScalar(scalar, storage, target, context);
  if (!converted) throw violation('value', [field]);
  return converted;
}

/** Nothing, if the field cannot hold it. */
function fromScalar(
  scalar: Scalar,
  storage: Storage,
  { type, members }: PrismaField,
  context: ValueContext,
): PrismaValue | undefined {
  const text = String(scalar);
  const number = Number(scalar);
  if (members) return members.includes(text) ? { value: text } : undefined;
  switch (type) {
    case 'Int':
      return Number.isSafeInteger(number) ? { value: number } : undefined;
    case 'BigInt':
      return /^-?\d+$/.test(text) ? { value: BigInt(text) } : undefined;
    case 'Float': {
      if (!Number.isFinite(number)) return undefined;
      // Prisma prints the very largest as a number beyond the range.
      if (Math.abs(number) > 1e308) return { value: Math.sign(number) * 1e308, isNear: true };
      return { value: number, isNear: context.roundsFloats && Number(number.toPrecision(15)) !== number };
    }
    case 'Decimal':
      return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text) ? { value: text } : undefined;
    case 'Boolean':
      return number === 0 || number === 1 ? { value: number === 1 } : undefined;
    case 'Bytes':
      return { value: Buffer.from(text, storage.type === 'byte' ? 'base64' : 'latin1') };
    case 'DateTime':
      return dateValue(text, storage, context);
    case 'Json':
      return jsonValue(text);
    default:
      // Drivers do the same, but Prisma's query compiler would fail.
      return { value: text.replace(LONE_SURROGATE, '\ufffd') };
  }
}

function dateValue(text: string, { sqlType, columnType, column }: Storage, context: ValueContext) {
  // The database is left to judge any other form of a time.
  if (columnType === undefined)
    return { value: new Date(TIME.test(text) ? `1970-01-01T${text}Z` : 0), isNear: !TIME.test(text) };
  const instant = fromStored({ type: 'datetime' }, text) as string;
  const value = dateOf(instant);
  if (!instant.endsWith('Z') || Number.isNaN(value.getTime())) return undefined;
  const hasMicroseconds = columnType === 'datetime' && !/\([0-3]\)/.test(column.type!) && !instant.endsWith('000Z');
  return { value, isNear: hasMicroseconds || (sqlType === 'timestamptz' && context.shiftsInstants) };
}

/** Extensions get the plain value wherever that is safe. */
function jsonValue(text: string): PrismaValue | undefined {
  let value: unknown;
  let isWellFormed = true;
  try {
    value = JSON.parse(text, (key, inner: unknown) => {
      if ([key, inner].some((each) => typeof each === 'string' && each.match(LONE_SURROGATE))) isWellFormed = false;
      return inner;
    });
  } catch {
    return undefined;
  }
  // Prisma 6 would panic, and disconnect.
  if (!isWellFormed) return undefined;
  return { value: value === null || SPECIAL_JSON.test(text) ? exactJson(text) : value };
}
