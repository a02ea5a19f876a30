import { HttpException } from '@nestjs/common';
import { RequestError } from '../query/errors/errors';
import { Unavailable } from '../query/errors/unavailable';

/**
 * Wraps a `RequestError` in an `HttpException`, with the original as `cause`. Users' exception filters expect that
 * class, which the framework-free folders cannot throw. Any other error is returned unchanged.
 */
export function toHttpException(error: unknown): unknown {
  if (!(error instanceof RequestError)) return error;
  const body = {
    status: 'error',
    message: error.message,
    ...(error.issues.length > 0 && { errors: error.issues }),
    ...(error instanceof Unavailable && error.details),
  };
  return new HttpException(body, error.status, { cause: error });
}
