import { HttpException } from '@nestjs/common';
import { RequestError } from '../query/errors/errors';
import { Unavailable } from '../query/errors/unavailable';

/**
 * Users' exception filters expect an `HttpException`, which the framework-free folders cannot throw. Its `cause` is
 * the original. Any other error is returned as it is.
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
