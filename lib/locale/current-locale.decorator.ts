import { createParamDecorator } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { exchangeOf } from '../pipeline/exchange';
import { markAnnotated } from '../routes/route-declarations';

const locale = createParamDecorator(
  (_data, context) => exchangeOf(context.switchToHttp().getRequest<PlatformRequest>()).locale,
);

/**
 * Injects the supported locale that best matches the request's `Accept-Language` header.
 *
 * @example
 * ```ts
 * @Get('greeting')
 * greet(@CurrentLocale() locale: string) {}
 * ```
 */
export function CurrentLocale(): ParameterDecorator {
  return (target, key, index) => {
    if (key !== undefined) markAnnotated(target, key);
    locale()(target, key, index);
  };
}
