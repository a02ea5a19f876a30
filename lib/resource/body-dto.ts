import { fieldOptions } from '../contract/build-field';
import { ApiField, type FieldOptions } from '../contract/decorators/api-field.decorator';
import { propertiesOf } from '../contract/properties';
import type { Class, Contract, Field } from '../query/contract';
import type { Source } from '../query/source';
import type { WritableSource } from '../query/writable-source';
import type { PathParameter } from './resource-declaration';

/** The DTO of a resource's bodies. Clients set neither a generated id nor what the path gives. */
export function bodyDto(
  contract: Contract,
  parents: readonly PathParameter[],
  source: Source | undefined,
): Class<object> {
  const given = parents.flatMap(({ path }) => (path.relations.length === 0 && !path.field.parent ? path.field : []));
  const id = contract.id.filter((field) => !given.includes(field));
  const generated = id.filter((field) => isGenerated(contract, field, id.length === 1, source));
  const closed = [...given, ...generated].filter((field) => !field.readOnly && !field.hidden);
  return withOptions(
    contract.dto as Class<object>,
    closed.map(({ name }) => name),
    { readOnly: true, writeOnly: false },
  );
}

/** A subclass of the same name, in which some fields have further options. */
export function withOptions(dto: Class<object>, fields: readonly string[], options: FieldOptions): Class<object> {
  if (fields.length === 0) return dto;
  const derived = class extends (dto as new () => object) {};
  Object.defineProperty(derived, 'name', { value: dto.name });
  for (const name of fields) ApiField(options)(derived.prototype, name);
  return derived;
}

function isGenerated({ dto }: Contract, field: Field, isAlone: boolean, source: Source | undefined): boolean {
  const property = propertiesOf(dto).properties.find(({ name }) => name === field.name)!;
  return (
    fieldOptions(property).readOnly ??
    (source as Partial<WritableSource> | undefined)?.generates?.(field) ??
    (isAlone && ['integer', 'bigint', 'uuid'].includes(field.type))
  );
}
