import type { RequestContext } from '../query/access/request-context';
import type { Issue } from '../query/errors/errors';

/** What a client may be told about an error. */
export interface ErrorDescription {
  readonly status: number;
  readonly message: string;
  readonly issues: readonly Issue[];
  /** The further keys of an `HttpException`'s body. */
  readonly details: Readonly<Record<string, unknown>>;
}

/**
 * @example
 * ```ts
 * ApivalkModule.forRoot({ errors: { format: 'problem', report: (error) => Sentry.captureException(error) } });
 * ```
 */
export interface ErrorHandlingOptions {
  /** `'problem'` is RFC 9457. @default 'default' */
  format?: 'default' | 'problem';
  /** Builds the JSON body of every error. Where it gives nothing, the format's own body is sent. */
  render?: (error: ErrorDescription, context: RequestContext) => object | undefined;
  /** The JSON schema of what `render` builds, for the OpenAPI document. */
  schema?: Record<string, unknown>;
  /** Gets what was thrown, for each answer of 500 and above. The answer does not wait for it. */
  report?: (thrown: unknown, context: RequestContext & { readonly status: number }) => unknown;
}

export type ErrorSetting = ErrorHandlingOptions | NonNullable<ErrorHandlingOptions['format']>;
