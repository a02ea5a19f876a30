import { contractOf } from '../contract/contract-of';
import type { PlatformRequest } from '../http/request-response';
import { checkFixedValues, ownValues, withFixedValues } from '../query/access/fixed-values';
import type { ScopeValues } from '../query/access/row-scope';
import type { Contract } from '../query/fields/contract';
import { nameOf } from '../query/fields/field-path';
import type { Row } from '../query/rows/project';
import { acceptsField } from '../validation/accepts-field';
import type { RequestValidation } from '../validation/http/request-validation';
import { planDto } from '../validation/plan/plan-dto';
import { withOptionalFields } from './body-dto';
import type { ResourceUrl } from './resource-call';
import type { ResourceRoute } from './resource-route';

export type BodyReader = (request: PlatformRequest, url: ResourceUrl) => Promise<object>;

/** Builds the function that turns a request's body into its method's input, or throws one 422 for the whole request. */
export function planInput(resource: ResourceRoute, validation: RequestValidation): BodyReader | undefined {
  const { route, body, contract, list } = resource;
  if (!body) return undefined;
  const { dto, mode } = body;
  const { fields } = contractOf(dto);

  // By the fields that the caller's scope fixes. The app's scopes have only so many shapes.
  const validators = new Map([['', validation.forBody(route, dto, mode)]]);
  function validatorFor(fixed: readonly ScopeValues[]) {
    const excused = ownValues(mode === 'update' ? [] : fixed)
      .filter(({ path: { field }, operands }) => operands.length === 1 && !field.parent)
      .map(({ path }) => path.field.name)
      .filter((name) => acceptsField(contract, fields.get(name)!, mode, true));
    const key = excused.join();
    if (!validators.has(key)) validators.set(key, validation.forBody(route, withOptionalFields(dto, excused), mode));
    return validators.get(key)!;
  }

  if (mode !== 'create') {
    const { settings } = validation.settingsOf(route, { ...body, source: 'body', key: undefined });
    const { fields: planned } = planDto(dto, settings);
    const taken = new Set(planned.map(({ name }) => name));
    // A client cannot send back a write-only field that it never saw.
    const cleared = planned.filter(({ field }) => mode === 'replace' && field.nullable && !field.writeOnly);
    return async (request, { query, issues }) => {
      const { values } = query.scopeOf(contract);
      const input = (await validatorFor(values)(request, issues)) as Row;
      // What the DTO's initialisers put there must not overwrite what is stored.
      for (const name of Object.keys(input)) if (!taken.has(name)) delete input[name];
      dropNestedInitials(contract, input);
      const isFixed = (name: string) => values.some(({ path }) => nameOf(path) === name);
      for (const { name } of cleared) if (!isFixed(name)) input[name] ??= null;
      checkFixedValues(input, values, list.settings.timezone);
      return input;
    };
  }

  return async (request, { query, parents, issues }) => {
    const fixed = [...parents, ...query.scopeOf(contract).values];
    const input = (await validatorFor(fixed)(request, issues)) as Row;
    for (const name of Object.keys(input)) if (!fields.has(name)) delete input[name];
    for (const { path } of ownValues(fixed)) {
      const field = path.field.parent ? undefined : fields.get(path.field.name)!;
      if (field && !acceptsField(contract, field, mode, true)) delete input[field.name];
    }
    return withFixedValues(input, fixed, list.settings.timezone);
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
