import { ApiExtraModels } from '@nestjs/swagger';
import type { Class } from '../../query/fields/contract';
import { keys } from './keys';

const hooks = new WeakSet<object>();

/**
 * Runs `hook` just before Swagger reads a controller's handlers. Swagger has no hooks, but it resolves the controller's
 * lazy extra models at that moment, so the hook is registered as one. It replaces an earlier app's hook on the same
 * class.
 */
export function beforeControllerScan(controller: Class, hook: () => void): void {
  // Swagger recognizes a lazy model by the function name `type`, and skips a result that is not a class.
  const type = () => (hook(), {});
  hooks.add(type);
  const others = (Reflect.getMetadata(keys.extraModels, controller) ?? []) as Class[];
  Reflect.defineMetadata(keys.extraModels, [], controller);
  ApiExtraModels(type, ...others.filter((model) => !hooks.has(model)))(controller);
}
