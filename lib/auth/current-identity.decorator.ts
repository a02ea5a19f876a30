import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { exchangeOf } from '../pipeline/exchange';
import { markAnnotated } from '../routes/route-declarations';

const identityParameter = createParamDecorator((_: unknown, context: ExecutionContext) =>
  context.getType() === 'http' ? exchangeOf(context.getArgByIndex<PlatformRequest>(0)).identity : undefined,
);

/**
 * Injects the caller's `Identity`, or `undefined` for a guest.
 *
 * @example
 * ```ts
 * @Get('me')
 * @Authorize()
 * me(@CurrentIdentity() identity: Identity) {}
 * ```
 */
export function CurrentIdentity(): ParameterDecorator {
  return (target, key, index) => {
    if (key !== undefined) markAnnotated(target, key);
    identityParameter()(target, key, index);
  };
}
