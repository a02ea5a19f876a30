import { RequestError } from '../../query/errors/errors';
import type { PlatformRequest } from '../request-response';

export const JSON_TYPE = /^application\/([\w.!#$&^+-]+\+)?json\s*(;|$)/i;
export const FORM_TYPE = /^application\/x-www-form-urlencoded\s*(;|$)/i;

export function charsetOf(contentType: string): string | undefined {
  return /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1];
}

export function hasBody({ headers }: PlatformRequest): boolean {
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
}

export function unsupportedMediaType({ headers }: PlatformRequest): RequestError {
  const type = headers['content-type'];
  const problem = type ? `A body of type "${type}" cannot be read here` : 'The body has no Content-Type';
  return new RequestError(415, `${problem}. Send JSON as application/json`);
}
