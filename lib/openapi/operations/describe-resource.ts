import { plural } from 'pluralize';
import type { Field } from '../../query/fields/contract';
import { nounOf } from '../../query/fields/field-path';
import { isWrite, writeKindOf, type Operation } from '../../resource/operations';
import type { ResourcePlan } from '../../resource/resource-plan';
import { unsentNames } from '../../resource/resource-warnings';
import type { DeclaredResponse } from '../../responses/plan-returns';
import { hasNoBody } from '../../routes/route-status';
import { describePicks } from '../../syntaxes/native/describe-native';
import { QueryString } from '../../syntaxes/query-string';
import type { ListDefinition, ParameterDescription, Schema } from '../../syntaxes/syntax';
import { valueSchema } from '../../syntaxes/value-schema';
import type { NamedSchemas } from '../schemas/named-schemas';
import { objectSchema } from '../schemas/object-schema';
import { outputSchema } from '../schemas/output-schema';
import { ruleFailures, scopeFailures } from './describe-access';
import { invalid, otherwise } from './describe-failures';
import { offersFields, queryParameters } from './describe-list';
import type { Answer, Failure, OperationPart, Parameter } from './operation';

const text = { type: 'string' };
const ETag = { description: 'The version of the row.', schema: text };
const Location = { description: 'The path of the new row.', schema: text };

const missing = { status: 404, description: 'There is no such row.' };
const taken = { status: 409, description: 'A unique value is taken.' };
const stale = { status: 412, description: 'The row has changed since the version in `If-Match`.' };

const refusals: Record<Operation, readonly Failure[]> = {
  list: [],
  view: [missing],
  create: [taken],
  update: [missing, taken, stale],
  replace: [missing, taken, stale],
  delete: [missing, { status: 409, description: 'The row is still referenced.' }, stale],
  restore: [missing, taken, stale],
};

/** Describes a resource's operation, except for its request body and, for `list`, the parts that every list has. */
export function describeResource(
  schemas: NamedSchemas,
  resource: ResourcePlan,
  declared: readonly DeclaredResponse[],
  hasReturns: boolean,
): OperationPart {
  const { operation, contract, list, deleted, description, action, bulk } = resource;
  const noun = nounOf(contract);
  const words =
    action?.name.replace(/[^a-z\d]+/gi, ' ').trim() ?? bulk?.operation ?? (resource.export ? 'export' : operation);
  const verb = words[0]!.toUpperCase() + words.slice(1);
  const subject = bulk ? `many ${plural(noun)}` : operation === 'list' ? plural(noun) : `one ${noun}`;
  const isChange = action !== undefined && action.method !== 'GET';
  const failures = [
    ...refusals[operation].filter((failure) => !(bulk && failure === stale)),
    ...(isChange && resource.takesId ? [stale] : []),
    ...(resource.requiresParent ? [{ status: 404, description: 'There is no such parent.' }] : []),
    invalid,
    ...scopeFailures(contract, writeKindOf(operation)),
    ...(deleted?.rule ? ruleFailures(deleted.rule) : []),
    otherwise,
  ];
  return {
    summary: action ? `${verb} (${subject})` : `${verb} ${subject}`,
    description,
    parameters: parametersOf(resource),
    answers: bulk
      ? [bulkAnswer(schemas, resource)]
      : operation === 'list' || (action && hasReturns)
        ? []
        : answersOf(schemas, resource, declared),
    failures: failures.map((failure) => ({ ...failure, syntax: list.syntax })),
  };
}

function isRead({ operation, action }: ResourcePlan): boolean {
  return action ? action.method === 'GET' : !isWrite(operation);
}

function bulkAnswer(schemas: NamedSchemas, resource: ResourcePlan): Answer {
  const { contract, mode, status } = resource;
  const { key, narrowedBy } = resource.bulk!;
  const row = narrowedBy?.contract
    ? outputSchema(schemas, narrowedBy.contract, narrowedBy.mode, false, unsentNames(resource, narrowedBy))
    : outputSchema(schemas, contract, mode);
  const body = objectSchema([{ name: key, schema: { type: 'array', items: row }, required: true }]);
  return {
    status,
    description: 'The rows, in the order of the request.',
    schema: schemas.around(row, 'BulkResponse', body),
  };
}

function idsParameter({ id, list }: ResourcePlan): Parameter {
  const { bulkItems } = list.settings.limits;
  const items = id.length === 1 ? valueSchema(id[0]!) : text;
  const description = `The rows to delete${id.length > 1 ? `, each as \`${id.map(({ name }) => name).join('/')}\`` : ''}.`;
  const schema = { type: 'array', items, ...(bulkItems < Infinity && { maxItems: bulkItems }) };
  return { name: 'ids', in: 'query', required: true, description, style: 'form', explode: false, schema };
}

function parametersOf(resource: ResourcePlan): Parameter[] {
  const { operation, contract, list, parents, id, takesId, deleted } = resource;
  const inPath = (name: string, field: Field): Parameter => ({
    name,
    in: 'path',
    required: true,
    schema: valueSchema(field),
  });
  const header = (name: string, description: string): Parameter => ({
    name,
    in: 'header',
    required: false,
    description,
    schema: text,
  });
  const query = [
    ...(operation === 'view' ? picksOf(list) : []),
    ...(deleted
      ? [
          {
            name: deleted.parameter,
            description: ['Whether deleted rows count.', deleted.rule && ruleFailures(deleted.rule)[1]?.description]
              .filter(Boolean)
              .join(' '),
            schema: { ...text, enum: ['exclude', 'include', 'only'] },
          },
        ]
      : []),
  ];
  return [
    ...parents.map(({ name, path }) => inPath(name, path.field)),
    ...(resource.bulk?.operation === 'delete' ? [idsParameter(resource)] : []),
    ...(takesId && !resource.idOf ? id.map((field) => inPath(field.name, field)) : []),
    ...queryParameters(query, contract),
    ...(operation === 'view' && isRead(resource)
      ? [header('If-None-Match', 'An `ETag`. If it is still current, the response is a 304.')]
      : []),
    ...(takesId && !isRead(resource) ? [header('If-Match', 'An `ETag`. If it is stale, nothing is written.')] : []),
  ];
}

/** The list parameters that also apply to one row: those that the syntax reads as fields or includes. */
function picksOf(list: ListDefinition): ParameterDescription[] {
  const ofView = describePicks(list, 'view');
  return list.syntax.describe(list).parameters.flatMap((parameter) => {
    const { fields, include, refinements } = list.syntax.read(
      QueryString.parse(`${encodeURIComponent(parameter.name)}=x`),
      list,
    );
    if (!fields && !include && !refinements?.length) return [];
    const schema = parameter.schema['type'] === 'array' && ofView.find(({ name }) => name === parameter.name)?.schema;
    return { ...parameter, schema: schema || parameter.schema };
  });
}

/** @param declared the successes in an override's `@Returns`. */
function answersOf(schemas: NamedSchemas, resource: ResourcePlan, declared: readonly DeclaredResponse[]): Answer[] {
  const { operation, contract, list, status, mode, record, isOverridden } = resource;
  const partial = operation === 'view' && offersFields(list);
  const success = (status: number, row: Schema | undefined, description?: string): Answer => {
    const body = row && record.describe(row);
    return {
      status,
      description: description ?? (operation === 'delete' ? 'The removed row.' : 'The row.'),
      schema: row && (body === row ? row : schemas.around(row, 'Response', body!)),
      headers: { ...(operation === 'create' && { Location }), ...(operation !== 'delete' && { ETag }) },
    };
  };
  const empty = { status: 204, description: 'The row is removed.' };

  const successes = declared.map((each) => {
    if (!each.contract && operation === 'delete') return empty;
    const row = each.contract && outputSchema(schemas, each.contract, each.mode, partial, unsentNames(resource, each));
    return success(each.status, row, each.description ?? (row ? undefined : 'It is done.'));
  });
  if (declared.length === 0 && hasNoBody(status))
    successes.push(success(status, undefined, operation === 'delete' ? empty.description : 'It is done.'));
  else if (declared.length === 0) successes.push(success(status, outputSchema(schemas, contract, mode, partial)));

  if (operation === 'view' && isRead(resource))
    return [...successes, { status: 304, description: 'The row has not changed.', headers: { ETag } }];
  // An override may return nothing.
  return operation === 'delete' && isOverridden ? [...successes, empty] : successes;
}
