import { contractOf } from '../../contract/contract-of';
import { writeError } from '../../query/access/field-rules';
import type { Identity } from '../../query/access/identity';
import { pathTo } from '../../query/errors/placed';
import type { Contract } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { isSameValue } from '../../query/writes/write-input';

const known = new WeakMap<Contract, boolean>();

export function hasWriteRules(root: Contract): boolean {
  if (!known.has(root)) {
    const reached = new Set([root]);
    for (const { fields } of reached)
      for (const field of fields.values())
        for (const inner of [field.nested ?? root, ...field.subtypes()]) reached.add(inner);
    known.set(
      root,
      [...reached].some(({ fields }) => [...fields.values()].some(({ writeRule }) => writeRule)),
    );
  }
  return known.get(root)!;
}

/** Refuses a new object that gives a guarded field another value than its initial one. */
export function checkWriteRules(contract: Contract, input: object, identity: Identity | undefined, path: string): void {
  if (!hasWriteRules(contract)) return;
  for (const field of contract.fields.values()) {
    const { name, writeRule } = field;
    const value = (input as Row)[name];
    if (value === undefined) continue;
    const refusal = writeError(writeRule, identity, pathTo(path, name));
    const initial = refusal && new (contract.dto as new () => Row)()[name];
    if (refusal && (initial === undefined || !isSameValue(field, value, initial))) throw refusal;
    if (!field.nested && field.subtypes().length === 0) continue;

    const isCollection = Array.isArray(value) || value instanceof Set || value instanceof Map;
    const items = isCollection ? [...(value as unknown[]).entries()] : [['', value] as const];
    for (const [at, [place, item]] of items.entries())
      if (typeof item === 'object' && item !== null)
        checkWriteRules(
          contractOf(item.constructor as Contract['dto']),
          item,
          identity,
          pathTo(path, name, value instanceof Set ? at : place),
        );
  }
}
