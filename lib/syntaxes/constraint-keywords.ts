import type { Constraint } from '../query/fields/contract';
import type { Schema } from './syntax';

type Keywords = (values: readonly unknown[], type: unknown) => Schema;

const format = (name: string) => () => ({ format: name });
const pattern = (source: string) => () => ({ pattern: source });
const inDefaultLocale =
  (source: string): Keywords =>
  ([locale]) =>
    locale ? {} : { pattern: source };

/** The JSON Schema keywords for class-validator's rules, by the JSON type that they apply to. */
const byType: Record<string, Record<string, Keywords>> = {
  string: {
    minLength: ([minLength]) => ({ minLength }),
    maxLength: ([maxLength]) => ({ maxLength }),
    isLength: ([minLength, maxLength]) => ({ minLength, maxLength }),
    isNotEmpty: () => ({ minLength: 1 }),
    matches: ([expression, flags]) => patternOf(expression as RegExp | string, flags as string | undefined),
    contains: ([text]) => ({ pattern: String(text).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&') }),
    isEmail: format('email'),
    isUrl: format('uri'),
    isFqdn: format('hostname'),
    isBase64: format('byte'),
    isIp: ([version]) => (version ? { format: `ipv${Number(version)}` } : {}),
    isAlpha: inDefaultLocale('^[A-Za-z]+$'),
    isAlphanumeric: inDefaultLocale('^[A-Za-z0-9]+$'),
    isHexColor: pattern('^#?([0-9A-Fa-f]{3,4}|[0-9A-Fa-f]{6}|[0-9A-Fa-f]{8})$'),
    isMongoId: pattern('^[0-9A-Fa-f]{24}$'),
    isNumberString: pattern('^[+-]?(\\d*\\.)?\\d+$'),
  },
  number: {
    min: ([minimum]) => ({ minimum }),
    max: ([maximum]) => ({ maximum }),
    isPositive: (_, type) => (type === 'integer' ? { minimum: 1 } : { minimum: 0, exclusiveMinimum: true }),
    isNegative: (_, type) => (type === 'integer' ? { maximum: -1 } : { maximum: 0, exclusiveMaximum: true }),
    isDivisibleBy: ([multipleOf]) => ({ multipleOf }),
    isLatitude: () => ({ minimum: -90, maximum: 90 }),
    isLongitude: () => ({ minimum: -180, maximum: 180 }),
  },
  array: {
    arrayMinSize: ([minItems]) => ({ minItems }),
    arrayMaxSize: ([maxItems]) => ({ maxItems }),
    arrayNotEmpty: () => ({ minItems: 1 }),
    arrayUnique: () => ({ uniqueItems: true }),
  },
};

const forScalars: Record<string, Keywords> = {
  equals: ([value]) => ({ enum: [value] }),
  notEquals: ([value]) => ({ not: { enum: [value] } }),
  isNotIn: ([values]) => (Array.isArray(values) && values.length > 0 ? { not: { enum: values } } : {}),
};

/** Adds the rules that JSON Schema can state. Of two bounds on one side, the tighter stays. */
export function withConstraints(schema: Schema, constraints: readonly Constraint[]): Schema {
  const { type } = schema;
  if (typeof type !== 'string' || type === 'object') return schema;
  const rules = { ...(type !== 'array' && forScalars), ...byType[type === 'integer' ? 'number' : type] };
  return constraints.reduce((sum, { name, values }) => tighten(sum, rules[name]?.(values, type) ?? {}), schema);
}

function tighten(schema: Schema, added: Schema): Schema {
  const result = { ...schema };
  for (const [keyword, value] of Object.entries(added)) {
    if (value === undefined || keyword.startsWith('exclusive')) continue;
    const [before, bound] = [result[keyword] as number, value as number];
    if (keyword.startsWith('min') ? before > bound : keyword.startsWith('max') && before < bound) continue;
    result[keyword] = value;
    const exclusive = { minimum: 'exclusiveMinimum', maximum: 'exclusiveMaximum' }[keyword];
    if (exclusive && (before !== bound || added[exclusive])) result[exclusive] = added[exclusive];
  }
  return result;
}

/** A schema's pattern has no flags, so it would refuse what an expression with one of these accepts. */
function patternOf(expression: RegExp | string, flags: string | undefined): Schema {
  const compiled = new RegExp(expression, flags);
  return /[imsv]/.test(compiled.flags) ? {} : { pattern: compiled.source };
}
