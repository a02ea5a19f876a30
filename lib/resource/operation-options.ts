import { Authorize, Public } from '../auth/access.decorators';
import { RateLimit } from '../rate-limit/rate-limit.decorator';
import type { OperationOptions } from './resource.options';

/** Applies the decorators that an operation's options stand for to its handler. */
export function applyOperationOptions(
  apply: (decorator: MethodDecorator) => unknown,
  options: OperationOptions | undefined,
): void {
  if (options?.authorize) apply(Authorize(options.authorize === true ? {} : options.authorize));
  if (options?.public) apply(Public());
  for (const rule of [options?.rateLimit ?? []].flat()) apply(RateLimit(rule));
}
