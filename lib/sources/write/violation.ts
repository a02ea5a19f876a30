import { RequestError } from '../../query/errors/errors';
import { aboutWhole } from '../../query/errors/placed';
import type { Field } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';

const kinds = {
  unique: { status: 409, code: 'already_taken', reason: 'is already taken' },
  reference: { status: 422, code: 'invalid_reference', reason: 'refers to a row that does not exist' },
  required: { status: 422, code: 'required', reason: 'must have a value' },
  check: { status: 422, code: 'invalid_value', reason: 'breaks a rule of its table' },
  size: { status: 422, code: 'out_of_range', reason: 'is too long or too large for its column' },
  value: { status: 422, code: 'invalid_value', reason: 'has a value that its column cannot hold' },
};

/**
 * The kind of constraint that failed. `reference`: the related row is missing. `referenced`: other rows refer to this
 * row.
 */
export type ViolationKind = keyof typeof kinds | 'referenced';

/** Creates the 409 or 422 error for a write that breaks a constraint. The error names `fields`, except hidden ones. */
export function violation(kind: ViolationKind, fields: readonly Field[], cause?: unknown): RequestError {
  if (kind === 'referenced') return new RequestError(409, 'Other rows still refer to this one', [], { cause });
  const { status, code, reason } = kinds[kind];
  const names = fields.filter(isKnown).map((field) => nameOf({ relations: [], field }));
  const issues = names.map((property) => ({ property, code, message: `${property} ${reason}` }));
  if (status === 409) {
    const subject = names.length > 1 ? `This combination of ${names.join(' and ')}` : (names[0] ?? 'A unique value');
    return new RequestError(status, `${subject} ${reason}`, issues, { cause });
  }
  const unnamed = [aboutWhole({ property: 'body', code, message: `A field ${reason}` })];
  return new RequestError(status, 'Validation failed', issues.length > 0 ? issues : unnamed, { cause });
}

function isKnown({ hidden, parent }: Field): boolean {
  return !hidden && (!parent || isKnown(parent));
}
