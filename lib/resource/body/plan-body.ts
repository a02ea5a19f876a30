import { once } from '../../contract/lazy';
import type { PlatformRequest } from '../../http/request-response';
import type { Class } from '../../query/fields/contract';
import { joinIfKnown } from '../../query/source/schema';
import { isFull, WRITE_ENGINE } from '../../query/source/writable-source';
import { checkSentBack, SENT_BACK } from '../../query/writes/write-input';
import { planInput, type ValidationEnvironment } from '../../validation/http/plan-input';
import type { BodyMode } from '../../validation/validation.options';
import { canView, viewStored } from '../check-before';
import { inputParameterOf } from '../input-parameter';
import type { BodyPlan, ResourcePlan } from '../resource-plan';
import { sourceOf } from '../resource.controller';
import { bodyReader, type BodyCheck } from './body-reader';
import { ItemShape } from './item-shape';

/**
 * Plans how a route's body is read. Returns `undefined` if an override reads the body in its own way.
 * @param envelope the key that the row lies under.
 */
export function planBody(
  resource: ResourcePlan,
  mode: BodyMode,
  envelope: string | undefined,
  environment: ValidationEnvironment,
): BodyPlan | undefined {
  const { route, operation, contract, parents } = resource;
  const parameter = inputParameterOf(route, operation, contract.dto);
  if (parameter.kind !== 'injected' && parameter.kind !== 'body') return undefined;
  const { argument, pipes } = parameter.kind === 'body' ? parameter : {};

  const shape = once(() => {
    const controller = resource.instance();
    const source = controller && sourceOf(controller);
    const schema = isFull(source) ? source[WRITE_ENGINE].schema : undefined;
    const given = parents.flatMap(({ path }) => (path.relations.length === 0 && !path.field.parent ? path.field : []));
    const joins = parents.flatMap(
      ({
        path: {
          relations: [first],
        },
      }) => (first && !first.many && joinIfKnown(schema, contract, first)) || [],
    );
    const input = planInput(
      route,
      { source: 'body', key: argument?.key ?? envelope, dto: contract.dto as Class<object>, mode, pipes },
      environment,
    );
    return new ItemShape(
      contract,
      input,
      schema,
      given,
      joins.flatMap(({ holder, own }) => (holder === 'own' ? own : [])),
    );
  });

  const check: BodyCheck = async (input, call) => {
    const controller = await resource.controllerFor(call.context.request as PlatformRequest);
    if (!resource.isOverridden && isFull(sourceOf(controller))) return;
    if (!canView(controller, resource)) throw input[SENT_BACK]![0]!.refusal;
    checkSentBack(contract, input, await viewStored(controller, resource, call, call.url.id));
  };
  return { parameter: argument, shape, reader: once(() => bodyReader(shape(), check)) };
}
