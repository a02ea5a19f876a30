import { plural } from 'pluralize';
import type { Field } from '../../query/fields/contract';
import { isWrite, type Operation } from '../../resource/operations';
import type { ResourcePlan } from '../../resource/resource-plan';
import { unsentNames } from '../../resource/resource-warnings';
import type { DeclaredResponse } from '../../responses/plan-returns';
import { hasNoBody } from '../../routes/route-status';
import { describePicks } from '../../syntaxes/native/describe-native';
import { QueryString } from '../../syntaxes/query-string';
import type { ListDefinition, ParameterDescription, Schema } from '../../syntaxes/syntax';
import { valueSchema } from '../../syntaxes/value-schema';
import type { NamedSchemas } from '../schemas/named-schemas';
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

/** All of a resource's operation but its body and, for `list`, what any list has. */
export function describeResource(
  schemas: NamedSchemas,
  resource: ResourcePlan,
  declared: readonly DeclaredResponse[],
): OperationPart {
  const { operation, contract, list, deleted, description } = resource;
  const noun = contract.name
    .replace(/(?<=.)(Dto|DTO|Entity)$/, '')
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase();
  const verb = operation[0]!.toUpperCase() + operation.slice(1);
  const failures = [
    ...refusals[operation],
    invalid,
    ...scopeFailures(contract),
    ...(deleted?.rule ? ruleFailures(deleted.rule) : []),
    otherwise,
  ];
  return {
    summary: `${verb} ${operation === 'list' ? plural(noun) : `one ${noun}`}`,
    description,
    parameters: parametersOf(resource),
    answers: operation === 'list' ? [] : answersOf(schemas, resource, declared),
    failures: failures.map((failure) => ({ ...failure, syntax: list.syntax })),
  };
}

function parametersOf({ operation, contract, list, parents, id, takesId, deleted }: ResourcePlan): Parameter[] {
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
    ...(takesId ? id.map((field) => inPath(field.name, field)) : []),
    ...queryParameters(query, contract),
    ...(operation === 'view' ? [header('If-None-Match', 'An `ETag`. If it is still current, the answer is 304.')] : []),
    ...(takesId && isWrite(operation) ? [header('If-Match', 'An `ETag`. If it is stale, nothing is written.')] : []),
  ];
}

/** Of a list's parameters, a row takes those that its syntax reads as fields or includes. */
function picksOf(list: ListDefinition): ParameterDescription[] {
  const ofView = describePicks(list, 'view');
  return list.syntax.describe(list).parameters.flatMap((parameter) => {
    const { fields, include } = list.syntax.read(QueryString.parse(`${encodeURIComponent(parameter.name)}=x`), list);
    if (!fields && !include) return [];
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

  if (operation === 'view')
    return [...successes, { status: 304, description: 'The row has not changed.', headers: { ETag } }];
  // An override may return nothing.
  return operation === 'delete' && isOverridden ? [...successes, empty] : successes;
}
