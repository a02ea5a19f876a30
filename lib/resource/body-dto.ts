import { fieldOptions } from '../contract/build-field';
import { ApiField } from '../contract/decorators/api-field.decorator';
import type { FieldOptions } from '../contract/options/field-options';
import { propertiesOf } from '../contract/properties';
import type { Class, Contract, Field } from '../query/fields/contract';
import type { Row } from '../query/rows/row';
import type { Source } from '../query/source/source';
import type { WritableSource } from '../query/source/writable-source';
import type { BodyMode } from '../validation/validation.options';
import type { PathParameter } from './resource-declaration';

/** The DTO of a resource's bodies. Clients set neither a generated id nor what the path gives. */
export function bodyDto(
  contract: Contract,
  parents: readonly PathParameter[],
  source: Source | undefined,
  mode: BodyMode,
): Class<object> {
  const given = parents.flatMap(({ path }) => (path.relations.length === 0 && !path.field.parent ? path.field : []));
  const id = contract.id.filter((field) => !given.includes(field));
  const generated = id.filter((field) => isGenerated(contract, field, id.length === 1, source));
  const closed = [...given, ...generated].filter((field) => !field.readOnly && !field.hidden);
  const dto = withOptions(
    contract.dto as Class<object>,
    closed.map(({ name }) => name),
    { readOnly: true, writeOnly: false },
  );
  if (mode !== 'replace') return dto;
  // A client cannot send back what it never saw, so an initial value must not take the stored one's place.
  const initial = new (dto as new () => Row)();
  const unseen = [...contract.fields.values()].filter(
    ({ name, writeOnly }) => writeOnly && initial[name] !== undefined,
  );
  return withOptionalFields(
    dto,
    unseen.map(({ name }) => name),
  );
}

/** A subclass of the same name, in which some fields may be left out, and then have no value, not even an initial one. */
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

function isGenerated({ dto }: Contract, field: Field, isAlone: boolean, source: Source | undefined): boolean {
  const property = propertiesOf(dto).properties.find(({ name }) => name === field.name)!;
  return (
    fieldOptions(property).readOnly ??
    (source as Partial<WritableSource> | undefined)?.generates?.(field) ??
    (isAlone && ['integer', 'bigint', 'uuid'].includes(field.type))
  );
}
