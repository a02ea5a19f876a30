import { contractOf } from '../contract/contract-of';
import { checkFixedValues, ownValues, withFixedValues } from '../query/access/fixed-values';
import type { ScopeValues } from '../query/access/row-scope';
import type { Contract } from '../query/fields/contract';
import { nameOf } from '../query/fields/field-path';
import type { Row } from '../query/rows/row';
import type { ListDefinition } from '../syntaxes/syntax';
import { acceptsField } from '../validation/accepts-field';
import type { InputPlan } from '../validation/http/plan-input';
import { planDto } from '../validation/plan/plan-dto';
import { withOptionalFields } from './body-dto';
import type { BodyReader } from './resource-plan';

/** Finishes a valid input, given the values that the URL and the row scope fix. */
type Completion = (input: Row, fixed: readonly ScopeValues[]) => Row;

export function bodyReader(list: ListDefinition, input: InputPlan): BodyReader {
  const { contract } = list;
  const { dto, mode } = input;
  const { fields } = contractOf(dto);
  const complete = mode === 'create' ? completeCreate(list, input) : completeUpdate(list, input);

  // By the fields that the caller's scope fixes, which a body may leave out. The app's scopes have only so many shapes.
  const validators = new Map([['', input.createValidator()]]);
  function validatorFor(fixed: readonly ScopeValues[]) {
    const optional = ownValues(mode === 'update' ? [] : fixed)
      .filter(({ path: { field }, operands }) => operands.length === 1 && !field.parent)
      .map(({ path }) => path.field.name)
      .filter((name) => acceptsField(contract, fields.get(name)!, mode, true));
    const key = optional.join();
    if (!validators.has(key)) validators.set(key, input.createValidator(withOptionalFields(dto, optional)));
    return validators.get(key)!;
  }

  return async (request, { query, parents, issues }) => {
    const fixed = [...(mode === 'create' ? parents : []), ...query.scopeOf(contract).values];
    const result = await validatorFor(fixed)(request);
    if (result.issues.length > 0 || issues.length > 0) return result;
    const value = complete(result.value as Row, fixed);
    input.markValidated(value);
    return { value, issues: [] };
  };
}

function completeCreate({ contract, settings }: ListDefinition, { dto }: InputPlan): Completion {
  const { fields } = contractOf(dto);
  return (input, fixed) => {
    for (const name of Object.keys(input)) if (!fields.has(name)) delete input[name];
    for (const { path } of ownValues(fixed)) {
      const field = path.field.parent ? undefined : fields.get(path.field.name)!;
      if (field && !acceptsField(contract, field, 'create', true)) delete input[field.name];
    }
    return withFixedValues(input, fixed, settings.timezone);
  };
}

function completeUpdate({ contract, settings }: ListDefinition, plan: InputPlan): Completion {
  const { fields } = planDto(plan.dto, plan.settings());
  const taken = new Set(fields.map(({ name }) => name));
  // A client cannot send back a write-only field that it never saw.
  const cleared = fields.filter(
    ({ name, field }) => plan.mode === 'replace' && field.nullable && !contract.fields.get(name)!.writeOnly,
  );
  return (input, fixed) => {
    // What the DTO's initialisers put there must not overwrite what is stored.
    for (const name of Object.keys(input)) if (!taken.has(name)) delete input[name];
    dropNestedInitials(contract, input);
    const isFixed = (name: string) => fixed.some(({ path }) => nameOf(path) === name);
    for (const { name } of cleared) if (!isFixed(name)) input[name] ??= null;
    checkFixedValues(input, fixed, settings.timezone);
    return input;
  };
}

function dropNestedInitials({ fields }: Contract, object: Row): void {
  for (const { name, nested, array } of fields.values()) {
    const inner = object[name] as Row | null | undefined;
    if (!nested || array || !inner) continue;
    for (const field of nested.fields.values())
      if (!acceptsField(nested, field, 'update', false)) delete inner[field.name];
    dropNestedInitials(nested, inner);
  }
}
