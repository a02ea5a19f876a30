import { isUtf8 } from 'node:buffer';
import { hasBody, JSON_TYPE, unsupportedMediaType } from '../../http/body/media-type';
import { parseForm, unescapeBytes } from '../../http/body/parse-form';
import { urlOf, type PlatformRequest } from '../../http/request-response';
import type { RequestPart } from '../../platform/nest/route-arguments';
import { RequestError } from '../../query/errors/errors';
import type { InputEncoding } from '../create-validator';

/** A part of a request, and how its values are written. It throws for a body that no parser has read. */
export function requestInput(request: PlatformRequest, source: RequestPart): [input: unknown, encoding: InputEncoding] {
  if (source === 'params') return [{ ...request.params }, 'url'];
  if (source === 'query') return [readQuery(urlOf(request)), 'url'];

  const { body, headers } = request;
  const type = headers['content-type'] ?? '';
  if (JSON_TYPE.test(type) && body !== undefined) return [body, 'json'];
  if (typeof body === 'object' && body !== null && !ArrayBuffer.isView(body)) {
    // `curl -d` labels JSON as a form, where it would be one odd name, and every field missing.
    if (/^\s*\{/.test(Object.keys(body)[0] ?? ''))
      throw new RequestError(415, 'The body is JSON, but is labelled as a form. Send it as application/json');
    return [body, /^multipart\//i.test(type) ? 'multipart' : 'form'];
  }
  if (hasBody(request)) throw unsupportedMediaType(request);
  return [{}, 'json'];
}

/** The platforms' own parsers disagree about `a[b]=1`. */
function readQuery(url: string): Record<string, unknown> {
  const start = url.indexOf('?');
  return start < 0 ? {} : parseForm(url.slice(start + 1), 'query', decode);
}

function decode(encoded: string): string {
  if (!/[%+\x80-\xff]/.test(encoded)) return encoded;
  const bytes = unescapeBytes(encoded);
  // Invalid UTF-8 becomes a NUL, which text validation refuses. The error then names the field that holds the bytes.
  return isUtf8(bytes) ? bytes.toString() : '\0';
}
