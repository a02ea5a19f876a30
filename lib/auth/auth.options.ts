import type { Type } from '@nestjs/common';
import type { Authenticator } from './authenticator';

/** The module's `auth` option, which says how callers sign in. */
export interface AuthOptions {
  /** The authenticators, tried in order. A class is resolved as a provider, from any module. */
  readonly authenticators: readonly (Authenticator | Type<Authenticator>)[];
  /**
   * Treats a route with neither `@Public` nor `@Authorize` as if it had `@Authorize()`.
   * @default false
   */
  readonly privateByDefault?: boolean;
}
