import { ApiField } from '../../contract/decorators/api-field.decorator';
import type { FieldOptions } from '../../contract/options/field-options';
import type { Class, Contract, Field } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { generatesId, type Schema } from '../../query/source/schema';
import type { BodyMode } from '../../validation/validation.options';

/**
 * The DTO of a resource's request bodies. Clients cannot set a generated id, or a field that the path or a parent fills
 * in.
 */
export function bodyDto(
  contract: Contract,
  given: readonly Field[],
  schema: Schema | undefined,
  mode: BodyMode,
): Class<object> {
  const generated = generatedId(contract, given, schema);
  const closed = [...given, ...generated].filter(
    (field) => !field.readOnly && !field.hidden && contract.fields.get(field.name) === field,
  );
  const dto = withOptions(
    contract.dto as Class<object>,
    closed.map(({ name }) => name),
    { readOnly: true, writeOnly: false },
  );
  if (mode !== 'replace') return dto;
  // A client cannot send back a write-only field, so on PUT its initial value must not overwrite the stored one.
  const initial = new (dto as new () => Row)();
  const unseen = [...contract.fields.values()].filter(
    ({ name, writeOnly }) => writeOnly && initial[name] !== undefined,
  );
  return withOptionalFields(
    dto,
    unseen.map(({ name }) => name),
  );
}

/** A subclass of the same name in which some fields are optional and have no initial value. */
export function withOptionalFields(dto: Class<object>, fields: readonly string[]): Class<object> {
  if (fields.length === 0) return dto;
  const blank = class extends (dto as new () => object) {
    constructor() {
      super();
      for (const name of fields) delete (this as Row)[name];
    }
  };
  Object.defineProperty(blank, 'name', { value: dto.name });
  return withOptions(blank, fields, { optional: true });
}

/** A subclass of the same name, in which some fields have further options. */
function withOptions(dto: Class<object>, fields: readonly string[], options: FieldOptions): Class<object> {
  if (fields.length === 0) return dto;
  const derived = class extends (dto as new () => object) {};
  Object.defineProperty(derived, 'name', { value: dto.name });
  for (const name of fields) ApiField(options)(derived.prototype, name);
  return derived;
}

/** The id fields that the source generates. */
export function generatedId({ id: whole }: Contract, given: readonly Field[], schema: Schema | undefined): Field[] {
  const id = whole.filter((field) => !given.includes(field));
  return id.filter((field) => generatesId(schema, field, id.length === 1));
}
