import type { ListPlan } from '../../list/plan-list';
import type { RoutePlan } from '../../pipeline/route-plan';
import { rendersView, sendsEvents } from '../../platform/nest/metadata';
import { keys } from '../../platform/swagger/keys';
import { requiredFilters } from '../../query/conditions/required-filters';
import type { Contract } from '../../query/fields/contract';
import type { Route } from '../../routes/route';
import type { ListDefinition, ParameterDescription } from '../../syntaxes/syntax';
import { aggregatesSchema } from '../schemas/aggregates-schema';
import { facetsSchema } from '../schemas/facets-schema';
import { schemaNameOf, type NamedSchemas } from '../schemas/named-schemas';
import { objectSchema } from '../schemas/object-schema';
import { outputSchema } from '../schemas/output-schema';
import { scopeFailures } from './describe-access';
import { invalid, otherwise } from './describe-failures';
import { unreadableBody } from './describe-input';
import { withRequiredFilters } from './describe-required-filters';
import type { Answer, OperationPart, Parameter } from './operation';

const pageNames = { page: 'Page', offset: 'OffsetPage', cursor: 'CursorPage' };

export function describeList(
  schemas: NamedSchemas,
  { route, status, resource, returns }: RoutePlan,
  { definition: list, lenient, form }: ListPlan,
): OperationPart {
  const { contract, syntax, settings, aggregation } = list;
  const described = syntax.describe(list);
  const page = (): Answer => {
    const row = outputSchema(schemas, contract, 'list', offersFields(list));
    const body = described.page(row, aggregation && aggregatesSchema(aggregation), facetsSchema(list));
    return {
      status,
      description: 'A page of the matching rows.',
      schema: schemas.named(schemaNameOf(contract.dto) + pageNames[settings.strategy], body),
      headers: described.headers,
    };
  };
  const required = requiredFilters(
    contract,
    resource?.parents.map(({ path }) => path),
  );
  const parameters = queryParameters(described.parameters, contract);
  const lacking = {
    status: 422,
    description: `These filters are required: ${required.map(({ name }) => name).join(', ')}.`,
  };
  return {
    // No parameter is required if it may be sent in a form instead, or if the list is lenient.
    parameters: form || lenient ? parameters : withRequiredFilters(parameters, list, required),
    body: form && formBody(described.parameters),
    answers: sendsPage(route) && !(resource?.action && returns?.success) ? [page()] : [],
    failures: [
      ...(form ? unreadableBody : []),
      ...(lenient ? [] : [invalid, ...(required.length > 0 ? [lacking] : [])]),
      ...scopeFailures(contract),
      otherwise,
    ].map((failure) => ({
      ...failure,
      syntax,
    })),
  };
}

/** A QUERY route takes its parameters as a form too. */
function formBody(parameters: readonly ParameterDescription[]): OperationPart['body'] {
  const properties = parameters.map(({ name, description, schema, explode }) => ({
    name,
    // A form would repeat the name for each item of an array.
    schema: { ...(explode === false ? { type: 'string' } : schema), description },
    required: false,
  }));
  return { schema: objectSchema(properties), required: false, mediaTypes: ['application/x-www-form-urlencoded'] };
}

export function offersFields({ settings }: ListDefinition): boolean {
  return settings.parameters.fields !== false;
}

export function queryParameters(described: readonly ParameterDescription[], { relations }: Contract): Parameter[] {
  const names = new Set(described.map(({ name }) => name));
  const groupOf = (name: string) =>
    [/^[^.[]*/.exec(name)![0]].find((head) => head !== name && relations.has(head)) ??
    [name.replace(/\[[^\]]+\](\[\])?$/, '')].find((field) => field !== name && names.has(field));
  return described.map(({ name, description, schema, explode }) => ({
    name,
    in: 'query',
    required: false,
    description,
    schema,
    ...(explode !== undefined && { style: 'form', explode }),
    'x-group': groupOf(name),
  }));
}

/** Whether the handler responds with a page. It may turn its query into a file, a view or anything else instead. */
function sendsPage({ controller, handler, key }: Route): boolean {
  const returned = Reflect.getMetadata('design:returntype', controller.prototype as object, key) as
    { name: string } | undefined;
  const produces = Reflect.getMetadata(keys.produces, handler) as string[] | undefined;
  return (
    ['Object', 'Promise', 'Observable', 'Page'].includes(returned?.name ?? 'Object') &&
    (produces?.includes('application/json') ?? true) &&
    !rendersView(handler) &&
    !sendsEvents(handler)
  );
}
