import { ClassSerializerInterceptor, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { lastValueFrom, of, type Observable } from 'rxjs';

export type Serializer = (rows: readonly unknown[], context: ExecutionContext) => Promise<readonly unknown[]>;

/**
 * Turns each `ClassSerializerInterceptor` into a function, for rows that bypass the interceptors. It calls Nest's own
 * `intercept`, because a subclass's version may also wrap the body.
 */
export function serializersAmong(interceptors: readonly unknown[]): Serializer[] {
  return interceptors
    .filter((interceptor) => interceptor instanceof ClassSerializerInterceptor)
    .map((found): Serializer => {
      // A request-scoped interceptor is only a placeholder, whose constructor never ran.
      const interceptor = 'reflector' in (found as object) ? found : new ClassSerializerInterceptor(new Reflector());
      return async (rows, context) => {
        const next = { handle: () => of(rows) };
        const result: unknown = await ClassSerializerInterceptor.prototype.intercept.call(interceptor, context, next);
        return lastValueFrom(result as Observable<readonly unknown[]>);
      };
    });
}
