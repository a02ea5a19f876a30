import type { Type } from '@nestjs/common';
import type { Authenticator } from './authenticator';

export interface AuthOptions {
  /** Tried in order. A class stands for the provider of that class, in any module. */
  readonly authenticators: readonly (Authenticator | Type<Authenticator>)[];
  /**
   * Treats a route with neither `@Public` nor `@Authorize` as if it had `@Authorize()`.
   * @default false
   */
  readonly privateByDefault?: boolean;
}
