import type { Contract, Field } from '../query/fields/contract';
import { writtenThrough } from '../query/fields/derived-fields';
import type { BodyMode } from './validation.options';

/** Whether a request may set a field. A query or a path has no mode, and may name a read-only field such as the id. */
export function acceptsField(contract: Contract, field: Field, mode: BodyMode | undefined, isRoot: boolean): boolean {
  if (field.hidden) return false;
  if (mode === undefined) return true;
  if (field.readOnly || (field.derivation?.kind === 'related' && !writtenThrough(field))) return false;
  if (mode === 'create') return field.modes.includes('create');
  // An update cannot change the row's own id, but a nested object keeps its id, which identifies it.
  return field.modes.includes('update') && !(isRoot && contract.id.includes(field));
}
