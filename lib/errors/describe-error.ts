import { HttpException } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { schemaIssuesOf } from '../platform/nest/schema-pipes';
import { RequestError } from '../query/errors/errors';
import { Unavailable } from '../query/errors/unavailable';
import type { ErrorDescription } from './error.options';

export const internalError = described(500, 'Internal server error');

/** The `RequestError` that was thrown, either directly or wrapped by `toHttpException`. */
export function requestErrorOf(thrown: unknown): RequestError | undefined {
  if (thrown instanceof RequestError) return thrown;
  if (!(thrown instanceof HttpException && thrown.cause instanceof RequestError)) return undefined;
  // If the app wrapped our error in an exception with another status or message, the app's exception wins.
  return thrown.getStatus() === thrown.cause.status && thrown.message === thrown.cause.message
    ? thrown.cause
    : undefined;
}

export function describeError(thrown: unknown): ErrorDescription {
  const own = requestErrorOf(thrown);
  if (own)
    return {
      ...described(own.status, own.message, own instanceof Unavailable ? own.details : {}),
      issues: own.issues,
    };
  if (thrown instanceof HttpException) {
    const error = describeHttpException(thrown);
    // A pipe's own `exceptionFactory` may already have put the issues in `errors`.
    return 'errors' in error.details ? error : { ...error, issues: schemaIssuesOf(thrown) };
  }
  return describePlatformError(thrown) ?? internalError;
}

function describeHttpException(exception: HttpException): ErrorDescription {
  const status = exception.getStatus();
  const response: unknown = exception.getResponse();
  const { errorCode } = exception as { errorCode?: unknown };
  const coded = errorCode === undefined ? {} : { errorCode };
  if (typeof response === 'string') return described(status, response, coded);
  // An error passed as the body may be a driver's, with the query and its parameters as properties.
  if (response instanceof Error) return described(status, status < 500 ? response.message : undefined, coded);
  if (Array.isArray(response)) return described(status, undefined, { ...coded, details: response });

  const { message, statusCode, status: _status, ...rest } = { ...(response as object) } as Record<string, unknown>;
  // Nest's own bodies repeat the status as `statusCode` and `error`.
  if (statusCode !== undefined && typeof rest.error === 'string') delete rest.error;
  const messages = [message ?? []].flat();
  return messages.every((item) => typeof item === 'string')
    ? described(status, messages.join('; '), { ...coded, ...rest })
    : described(status, undefined, { ...coded, details: message, ...rest });
}

/**
 * Describes errors of `http-errors` and Fastify. A `statusCode` alone is not enough, because an HTTP client's error
 * carries the status of another server.
 */
function describePlatformError(thrown: unknown): ErrorDescription | undefined {
  const { statusCode: status, expose, name, code, message } = Object(thrown) as Record<string, unknown>;
  if (typeof status !== 'number' || !Number.isInteger(status) || status < 400 || status > 599) return undefined;
  const known = typeof expose === 'boolean' || name === 'FastifyError' || code === 'FST_ERR_VALIDATION';
  if (!known && thrown instanceof Error) return undefined;
  return described(status, status < 500 && expose !== false && typeof message === 'string' ? message : undefined);
}

function described(status: number, message?: string, details: Record<string, unknown> = {}): ErrorDescription {
  return { status, message: message || (STATUS_CODES[status] ?? 'Error'), issues: [], details };
}
