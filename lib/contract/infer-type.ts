import { typeRuleOf } from '../platform/class-transformer/rules';
import { DeclarationError } from '../query/errors/errors';
import type { Class } from '../query/fields/contract';
import { valueTypes, type ValueType } from '../query/values/value-type';
import type { FieldOptions } from './options/field-options';
import type { Property } from './properties';

export interface InferredType {
  /** Absent when nothing tells it. */
  readonly type: ValueType | undefined;
  readonly members?: readonly (string | number)[];
  readonly nested?: Class;
  readonly array: boolean;
  readonly holdsDate: boolean;
}

type Guess = Pick<InferredType, 'type' | 'members' | 'nested'> | undefined;

const exactRules: Record<string, ValueType> = {
  isInt: 'integer',
  isBoolean: 'boolean',
  isUuid: 'uuid',
  isDecimal: 'decimal',
  isDate: 'datetime',
  isDateString: 'datetime',
  isIso8601: 'datetime',
  isRFC3339: 'datetime',
};
const broadRules: Record<string, ValueType> = {
  isNumber: 'number',
  isString: 'string',
  isEmail: 'string',
  isUrl: 'string',
  isLength: 'string',
  maxLength: 'string',
  minLength: 'string',
  matches: 'string',
  isObject: 'json',
};
const formats: Record<string, ValueType> = {
  date: 'date',
  'date-time': 'datetime',
  uuid: 'uuid',
  byte: 'byte',
  binary: 'binary',
  decimal: 'decimal',
};
const constructors: Record<string, ValueType> = {
  String: 'string',
  Number: 'number',
  Boolean: 'boolean',
  BigInt: 'bigint',
  Date: 'datetime',
  Buffer: 'byte',
  Uint8Array: 'byte',
};

/** Infers a field's type from `@ApiField`, or else class-validator and `@ApiProperty`, or else the reflected type. */
export function inferType(property: Property, options: FieldOptions): InferredType {
  const { dto, name, rules, swagger } = property;
  const reflected: unknown = Reflect.getMetadata('design:type', dto.prototype as object, name);
  const transformed = typeRuleOf(dto, name)?.target;
  const declared = called(options.type);
  const documented = called(swagger?.['type']);
  const items = (swagger?.['items'] ?? swagger ?? {}) as Record<string, unknown>;
  const byRule = (types: Record<string, ValueType>) =>
    ofType(rules.map((rule) => types[rule.name ?? '']).find(Boolean));

  const validated = rules.find((rule) => rule.name === 'isEnum' || rule.name === 'isIn')?.constraints[0] as unknown;
  const enumeration = ofEnum(options.enum) ?? ofEnum(validated) ?? ofEnum(called(items['enum']));
  const guess =
    explicit(property, [declared].flat()[0], enumeration) ??
    enumeration ??
    ofType(formats[String(items['format'])]) ??
    byRule(exactRules) ??
    (items['type'] === 'integer' ? ofType('integer') : undefined) ??
    nestedOnly(ofClass(transformed) ?? ofClass([documented].flat()[0]) ?? ofClass(reflected)) ??
    byRule(broadRules) ??
    ofClass(transformed) ??
    ofSwaggerName(items['type']) ??
    ofClass([documented].flat()[0]) ??
    ofClass(reflected);

  const listed = rules.some((rule) => rule.name === 'isArray' || (rule.each && reflected === Object));
  const implied =
    isNamed(reflected, 'Array') ||
    listed ||
    swagger?.['isArray'] === true ||
    documented === 'array' ||
    Array.isArray(documented);
  const holdsDate =
    [reflected, transformed].some((type) => isNamed(type, 'Date')) || rules.some((rule) => rule.name === 'isDate');
  return { type: undefined, ...guess, array: Array.isArray(declared) || (implied && declared !== 'json'), holdsDate };
}

function explicit({ dto, name }: Property, declared: unknown, enumeration: Guess): Guess {
  const fail = (problem: string, fix: string) => new DeclarationError(`${dto.name}.${name}`, problem, fix);
  if (declared === undefined || typeof declared === 'function') return ofClass(declared);
  if (!valueTypes.includes(declared as ValueType)) {
    throw fail(`${JSON.stringify(declared)} is no type`, `Use one of ${valueTypes.join(', ')}, or () => SomeDto`);
  }
  if (declared !== 'enum') return ofType(declared as ValueType);
  if (!enumeration) throw fail('the enum has no members', 'Add @IsEnum(…), or @ApiField({ enum: … })');
  return enumeration;
}

/** The values of a TypeScript enum, without the reverse entries of a numeric one, or of a list. */
export function membersOf(enumeration: object): unknown[] {
  const entries = enumeration as Record<string, unknown>;
  if (Array.isArray(enumeration)) return enumeration;
  return Object.entries(entries).flatMap(([key, value]) =>
    typeof value === 'string' && entries[value] === Number(key) ? [] : [value],
  );
}

function ofEnum(enumeration: unknown): Guess {
  if (typeof enumeration !== 'object' || enumeration === null) return undefined;
  const members = membersOf(enumeration).filter((member) => member !== null);
  const fits =
    members.length > 0 && members.every((member) => typeof member === 'string' || typeof member === 'number');
  return fits ? { type: 'enum', members } : undefined;
}

function ofType(type: ValueType | undefined): Guess {
  return type && { type };
}

function ofSwaggerName(type: unknown): Guess {
  return type === 'string' || type === 'number' || type === 'boolean'
    ? { type }
    : ofType(type === 'object' ? 'json' : undefined);
}

function ofClass(type: unknown): Guess {
  if (
    typeof type !== 'function' ||
    ['Object', 'Array', 'Function', 'Promise', 'Map', 'Set', 'Symbol'].includes(type.name)
  )
    return undefined;
  return ofType(constructors[type.name]) ?? { type: 'json', nested: type as Class };
}

function nestedOnly(guess: Guess): Guess {
  return guess?.nested ? guess : undefined;
}

// By name, because a class from another realm is not the one in this module.
function isNamed(type: unknown, name: string): boolean {
  return typeof type === 'function' && type.name === name;
}

/** Resolves `() => Type`. Arrow functions have no prototype; classes do. */
function called(value: unknown): unknown {
  return typeof value === 'function' && !value.prototype ? (value as () => unknown)() : value;
}

/** The classes of a discriminator in `@Type`. */
export function subtypesOf({ dto, name }: Property): Class[] {
  const { discriminator } = typeRuleOf(dto, name)?.options ?? {};
  return discriminator?.subTypes.map(({ value }) => value) ?? [];
}
