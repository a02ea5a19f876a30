import type { PlatformRequest } from '../http/request-response';
import { trustsProxy } from '../platform/trusts-proxy';
import { DeclarationError } from '../query/errors/errors';

/** No segment may be empty, `.` or `..`, so a prefix cannot name another host or a parent path. */
const PREFIX = /^(\/(?!(\.|%2e){1,2}(\/|$))[\w.~!$&'()*+;=:@%-]+)*$/i;

/** The start of the request's public path that a proxy has stripped. */
export function pathPrefixOf(request: PlatformRequest, option: string | false | undefined): string {
  if (option !== undefined) return option ? withoutLastSlash(option) : '';
  const header = request.headers['x-forwarded-prefix'];
  if (typeof header !== 'string' || !trustsProxy(request)) return '';
  // Each proxy in a chain appends its own prefix.
  const prefix = header.replace(/\/?\s*,\s*/g, '').replace(/\/$/, '');
  return PREFIX.test(prefix) ? prefix : '';
}

export function checkPathPrefix(option: unknown): void {
  if (option === undefined || option === false) return;
  if (typeof option !== 'string' || !PREFIX.test(withoutLastSlash(option)))
    throw new DeclarationError('ApivalkModule', 'pathPrefix is no path', "Give one such as '/shop/api', or false");
}

function withoutLastSlash(path: string): string {
  return path.replace(/\/$/, '');
}
