import { ClassSerializerInterceptor, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { lastValueFrom, of, type Observable } from 'rxjs';

export type Serializer = (rows: readonly unknown[], context: ExecutionContext) => Promise<readonly unknown[]>;

/**
 * What the `ClassSerializerInterceptor`s among some interceptors do to a body, for rows that never pass them. It calls
 * Nest's own `intercept`, since that of a subclass may also wrap the body.
 */
export function serializersAmong(interceptors: readonly unknown[]): Serializer[] {
  return interceptors
    .filter((interceptor) => interceptor instanceof ClassSerializerInterceptor)
    .map((found): Serializer => {
      // One that is made for each request has only a stand-in, on which no constructor has run.
      const interceptor = 'reflector' in (found as object) ? found : new ClassSerializerInterceptor(new Reflector());
      return async (rows, context) => {
        const next = { handle: () => of(rows) };
        const result: unknown = await ClassSerializerInterceptor.prototype.intercept.call(interceptor, context, next);
        return lastValueFrom(result as Observable<readonly unknown[]>);
      };
    });
}
