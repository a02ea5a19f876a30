// These are the forms in which a client sends JSON to its query compiler. The public ones would need an import of Prisma.

/** `Prisma.DbNull`. A plain `null` would be stored as JSON's. */
export const DB_NULL = { toJSON: () => ({ $type: 'Enum', value: 'DbNull' }) };

/** JSON that is stored as it is written. Prisma gives a meaning to some plain values, such as the string "DbNull". */
export function exactJson(text: string): object {
  return { toJSON: () => ({ $type: 'Json', value: text }) };
}
