import type { RequestContext } from '../query/access/request-context';
import type { Issue } from '../query/errors/errors';

/** The parts of an error that are safe to send to the client. */
export interface ErrorDescription {
  /** The HTTP status code. */
  readonly status: number;
  /** The main message, in the request's locale. */
  readonly message: string;
  /** The problems with single properties or parameters, which are sent as `errors`. */
  readonly issues: readonly Issue[];
  /** Any other properties of an `HttpException`'s body. */
  readonly details: Readonly<Record<string, unknown>>;
}

/**
 * The module's `errors` option, which says how errors are formatted and reported.
 *
 * @example
 * ```ts
 * ApivalkModule.forRoot({ errors: { format: 'problem', report: (error) => Sentry.captureException(error) } });
 * ```
 */
export interface ErrorHandlingOptions {
  /** The format of error bodies. `'problem'` is RFC 9457 Problem Details. @default 'default' */
  format?: 'default' | 'problem';
  /** Builds your own JSON body for an error. Return `undefined` to send the body of `format`. */
  render?: (error: ErrorDescription, context: RequestContext) => object | undefined;
  /** The JSON schema of what `render` builds, for the OpenAPI document. */
  schema?: Record<string, unknown>;
  /**
   * Called with the thrown error for each response with a status of 500 or above. The response does not wait for it.
   */
  report?: (thrown: unknown, context: RequestContext & { readonly status: number }) => unknown;
}

export type ErrorSetting = ErrorHandlingOptions | NonNullable<ErrorHandlingOptions['format']>;
