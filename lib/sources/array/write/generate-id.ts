import { randomUUID } from 'node:crypto';
import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Field } from '../../../query/fields/contract';
import { scalarValue } from '../../../query/in-memory/read-row';

/** The highest id generated for each array, so that a deleted row's id is not reused. */
const lastIds = new WeakMap<readonly object[], bigint>();

/** @param rows the rows whose ids have not been noted yet. */
export function noteIds(array: readonly object[], { id }: Contract, rows: readonly object[]): void {
  for (const field of id.filter(({ type }) => type === 'integer' || type === 'bigint')) {
    for (const row of rows) {
      const value = BigInt(scalarValue(field, row) ?? 0);
      if (value > (lastIds.get(array) ?? 0n)) lastIds.set(array, value);
    }
  }
}

export function generateId(array: readonly object[], { name }: Contract, field: Field): unknown {
  if (field.type === 'uuid' || field.type === 'string') return randomUUID();
  if (field.type !== 'integer' && field.type !== 'bigint') {
    const problem = `an array cannot make up an id of the type ${field.type}`;
    throw new DeclarationError(`${name}.${field.name}`, problem, 'Let clients send it, or set it in create');
  }
  const id = (lastIds.get(array) ?? 0n) + 1n;
  lastIds.set(array, id);
  return (field.type === 'integer' ? Number : String)(id);
}
