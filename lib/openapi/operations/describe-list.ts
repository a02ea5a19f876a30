import { RENDER_METADATA, SSE_METADATA } from '@nestjs/common/constants';
import type { ListRoute } from '../../list/list-routes';
import { keys } from '../../platform/swagger/keys';
import type { Contract } from '../../query/fields/contract';
import type { Route } from '../../routes/route';
import type { ListDefinition, ParameterDescription } from '../../syntaxes/syntax';
import { aggregatesSchema } from '../schemas/aggregates-schema';
import { schemaNameOf, type NamedSchemas } from '../schemas/named-schemas';
import { outputSchema } from '../schemas/output-schema';
import { scopeFailures } from './describe-access';
import { invalid, otherwise } from './describe-failures';
import type { Answer, OperationPart, Parameter } from './operation';
import { usualStatus } from './usual-status';

const pageNames = { page: 'Page', offset: 'OffsetPage', cursor: 'CursorPage' };

export function describeList(schemas: NamedSchemas, route: Route, { list, lenient }: ListRoute): OperationPart {
  const { contract, syntax, settings, aggregation } = list;
  const described = syntax.describe(list);
  const page = (): Answer => {
    const row = outputSchema(schemas, contract, 'list', offersFields(list));
    const body = described.page(row, aggregation && aggregatesSchema(aggregation));
    return {
      status: usualStatus(route),
      description: 'A page of the matching rows.',
      schema: schemas.named(schemaNameOf(contract.dto) + pageNames[settings.strategy], body),
      headers: described.headers,
    };
  };
  return {
    parameters: queryParameters(described.parameters, contract),
    answers: sendsPage(route) ? [page()] : [],
    failures: [...(lenient ? [] : [invalid]), ...scopeFailures(contract), otherwise].map((failure) => ({
      ...failure,
      syntax,
    })),
  };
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

/** A handler may also make a file, a view or anything else of its query. */
function sendsPage({ controller, handler, key }: Route): boolean {
  const returned = Reflect.getMetadata('design:returntype', controller.prototype as object, key) as
    { name: string } | undefined;
  const produces = Reflect.getMetadata(keys.produces, handler) as string[] | undefined;
  return (
    ['Object', 'Promise', 'Observable', 'Page'].includes(returned?.name ?? 'Object') &&
    (produces?.includes('application/json') ?? true) &&
    ![RENDER_METADATA, SSE_METADATA].some((marker) => Reflect.hasMetadata(marker, handler))
  );
}
