import { DeclarationError } from '../errors/errors';
import { parseSort, type ChosenSort } from '../paging/order';
import type { SelectedPath } from '../rows/selection';
import type { Contract, FieldPath, SortKey } from './contract';
import { findField, followRelations, isSecret } from './field-path';

/** The sort key for an item such as `-shelter.city` that the app's own code names. */
export function sortKey(contract: Contract, item: string, nullsFirst = false): SortKey {
  const { field: name, direction } = parseSort(item);
  return { ...sortablePath(contract, name), descending: direction === 'desc', nullsFirst };
}

function sortablePath(contract: Contract, name: string): FieldPath {
  const path = findField(contract, name);
  const fail = (problem: string) =>
    new DeclarationError(
      `${contract.name}.${name}`,
      problem,
      'Sort by a single value of the DTO or of a to-one relation',
    );
  if (!path) throw fail('there is no such field to sort by');
  if (path.relations.some(({ many }) => many)) throw fail('a sort cannot go through a to-many relation');
  if (path.field.array || ['json', 'byte', 'binary'].includes(path.field.type)) throw fail('its type has no order');
  if (path.field.derivation?.kind === 'virtual') throw fail('a virtual field has no value to sort by');
  return path;
}

/** Resolves a sort item such as `-name` to the declared sort of that name, or else to the field. */
export function chooseSort(root: Contract, item: string): ChosenSort {
  const { field: name, direction } = parseSort(item);
  const { relations, contract, rest } = followRelations(root, name);
  const rule = relations.some(({ many }) => many) ? undefined : contract.sorts.get(rest);
  if (rule) return { relations, rule, direction };
  const keys = [sortKey(root, item)];
  return { relations: [], rule: { name, asc: keys, desc: keys, default: undefined }, direction };
}

export function selectedPath(root: Contract, path: string, narrows: boolean): SelectedPath {
  const { relations, contract, rest } = followRelations(root, path);
  const field = narrows ? contract.fields.get(rest) : undefined;
  if (field ? isSecret(field) : rest !== '' || relations.length === 0) {
    throw new DeclarationError(
      `${root.name}.${path}`,
      `it is no ${narrows ? 'field that is sent out' : 'relation'}`,
      'Correct the name',
    );
  }
  return { relations, field, narrows };
}
