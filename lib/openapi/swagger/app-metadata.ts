import type { Type } from '@nestjs/common';
import { contractOf } from '../../contract/contract-of';
import { propertiesOf } from '../../contract/properties';
import type { RoutePlan } from '../../pipeline/route-plan';
import { parameterTypesOf } from '../../platform/nest/metadata';
import { keys } from '../../platform/swagger/keys';
import type { Metadata } from '../../platform/swagger/temporary-metadata';
import type { Class } from '../../query/fields/contract';
import type { Route } from '../../routes/route';
import { hasOurDecorators } from '../../validation/plan/plan-presence';
import type { Operation } from '../operations/operation';
import { NamedSchemas } from '../schemas/named-schemas';
import { outputSchema } from '../schemas/output-schema';
import { mergeParameters, ownParameters } from './merge-parameters';
import { mergeResponses, ownResponses } from './merge-responses';
import { schemaMetadata, SchemaModels } from './schema-models';

export interface AppMetadata {
  readonly ofDtos: readonly Metadata[];
  readonly ofControllers: ReadonlyMap<Class, readonly Metadata[]>;
}

type Describe = (plan: RoutePlan, schemas: NamedSchemas) => Operation | undefined;

const extraModelsOn = (target: object) => (Reflect.getMetadata(keys.extraModels, target) ?? []) as Class[];

/** The Swagger metadata that documents how an app really behaves. */
export function appMetadata(
  plans: readonly RoutePlan[],
  describe: Describe,
  instancesOf: (controller: Type) => object[],
): AppMetadata {
  const named = new NamedSchemas();
  const described = plans.flatMap((plan) => {
    // Skip an excluded route, whose schemas would take names away from those in the document.
    const operation = isExcluded(plan.route) ? undefined : describe(plan, named);
    return operation ? [{ plan, operation }] : [];
  });
  // Swagger would find no properties in `@ApiOkResponse({ type: AnimalDto })`.
  for (const type of described.flatMap(({ plan }) => classesIn(Object.values(ownResponses(plan))))) {
    if (propertiesOf(type).properties.some(hasOurDecorators)) outputSchema(named, contractOf(type), 'view');
  }
  const { schemas, resolve } = named.finish(plans.flatMap(classesNamedBy));
  const models = new SchemaModels(schemas);

  const ofControllers = new Map<Class, Metadata[]>(plans.map(({ route }) => [route.controller, []]));
  for (const { plan, operation } of described) {
    const { controller } = plan.route;
    ofControllers
      .get(controller)!
      .push(...routeMetadata(plan, resolve(operation), models), ...hiddenTypes(plan, instancesOf(controller)));
  }
  // When Swagger finds a DTO by itself, it must not store a different schema under the same name.
  const ofDtos = [...schemas.values()].flatMap((schema): Metadata[] => {
    const { owner, plain } = schema;
    if (!owner || !plain) return [];
    return [
      [keys.schema, schemaMetadata(schema), owner],
      [keys.extraModels, [...extraModelsOn(owner), ...models.neededBy(schema.schema).map(({ model }) => model)], owner],
    ];
  });
  return { ofDtos, ofControllers };
}

function isExcluded({ controller, handler }: Route): boolean {
  const ofController = Reflect.getMetadata(keys.excludeController, controller) as [boolean] | undefined;
  const ofHandler = Reflect.getMetadata(keys.excludeEndpoint, handler) as { disable: boolean } | undefined;
  return ofController?.[0] === true || ofHandler?.disable === true;
}

function routeMetadata(plan: RoutePlan, operation: Operation, models: SchemaModels): Metadata[] {
  const { route } = plan;
  const { controller, handler } = route;
  const { summary, description, security, body } = operation;
  const parameters = mergeParameters(route, operation);
  const responses = mergeResponses(plan, operation);
  const bodies = Object.values(responses).map(({ content }) => content);
  // An `@ApiProperty` may refer to the extra models of its class.
  const needed = models
    .neededBy([parameters.map(({ schema }) => schema), bodies])
    .flatMap(({ model, owner }) => [model, ...(owner ? extraModelsOn(owner) : [])]);
  const own = Reflect.getMetadata(keys.operation, handler) as { summary?: string } | undefined;
  const unlessDeclared = (name: string, value: unknown): Metadata[] =>
    value && ![handler, controller].some((owner) => Reflect.hasMetadata(name, owner)) ? [[name, value, handler]] : [];

  return [
    [keys.parameters, parameters, handler],
    [keys.responses, responses, handler],
    [keys.extraModels, [...extraModelsOn(handler), ...needed], handler],
    ...(summary ? [[keys.operation, { description, ...own, summary: own?.summary || summary }, handler] as const] : []),
    ...unlessDeclared(keys.security, security),
    ...unlessDeclared(keys.consumes, body?.mediaTypes),
  ];
}

/** Hides the types of query and path DTOs from Swagger, which would list even the properties that validation drops. */
function hiddenTypes({ route, inputs }: RoutePlan, instances: readonly object[]): Metadata[] {
  const described = inputs.filter(({ source }) => source !== 'body').map(({ index }) => index);
  const rest = parameterTypesOf(route)?.map((type, index) => (described.includes(index) ? undefined : type));
  // Set on the instance, where Swagger looks first, so that an app that boots meanwhile sees the class unchanged.
  return described.length > 0 ? instances.map((instance) => ['design:paramtypes', rest, instance, route.key]) : [];
}

function classesNamedBy(plan: RoutePlan): Class[] {
  const { route } = plan;
  const types = classesIn([...Object.values(ownResponses(plan)), ...ownParameters(route)]);
  return [...types, ...extraModelsOn(route.handler), ...extraModelsOn(route.controller)];
}

function classesIn(options: readonly Record<string, unknown>[]): Class[] {
  return options
    .map(({ type }) => type)
    .filter((type): type is Class => typeof type === 'function' && Boolean(type.prototype));
}
