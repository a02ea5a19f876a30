import { ApiExtraModels } from '@nestjs/swagger';
import type { Class } from '../../query/fields/contract';
import { keys } from './keys';

const hooks = new WeakSet<object>();

/**
 * Swagger has no hooks, but it resolves a controller's lazy extra models just before it reads that controller's
 * handlers. So the hook poses as such a model. It replaces the one that an earlier app put on the same class.
 */
export function beforeControllerScan(controller: Class, hook: () => void): void {
  // Swagger knows a lazy model by this name, and skips a result that is no class.
  const type = () => (hook(), {});
  hooks.add(type);
  const others = (Reflect.getMetadata(keys.extraModels, controller) ?? []) as Class[];
  Reflect.defineMetadata(keys.extraModels, [], controller);
  ApiExtraModels(type, ...others.filter((model) => !hooks.has(model)))(controller);
}
