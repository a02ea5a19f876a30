import type { PipeTransform } from '@nestjs/common';
import { toHttpException } from '../../http/to-http-exception';
import { RequestError } from '../../query/errors/errors';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import { defaultLimits } from '../../query/limits/limits';
import { escapeHtml } from '../../query/values/escape-html';
import { isTooDeep } from '../run/is-too-deep';

/**
 * Escapes the parameters that have no DTO on a route with `escapeHtml`. Apps share this pipe, so it uses the default
 * limit.
 */
export const escapeHtmlPipe: PipeTransform = {
  transform(value: unknown, { type }) {
    if (!isTooDeep(value, defaultLimits.bodyDepth)) return escapeHtml(value);
    throw toHttpException(RequestError.invalid(limitExceeded('bodyDepth', defaultLimits).at(type)));
  },
};
