import { types } from 'node:util';
import type { PlatformRequest } from '../http/request-response';
import type { Authenticator } from './authenticator';

/**
 * Copies an authenticator's error so that it is safe to log. Database and HTTP clients quote their arguments in
 * messages and attach them as properties, so only the message and stack are kept, with the request's credentials
 * redacted.
 */
export function withoutCredentials(error: unknown, authenticator: Authenticator, request: PlatformRequest): Error {
  const credentials = [...new Set(credentialsIn(request, authenticator))].sort((a, b) => b.length - a.length);
  // In one pass: short credentials would otherwise match each other's replacements, and multiply the text.
  const pattern = new RegExp(credentials.map((secret) => secret.replace(/\W/g, '\\$&')).join('|'), 'g');
  const strike = (text: string) => (credentials.length > 0 ? text.replace(pattern, '[hidden]') : text);
  const original = error instanceof Error || types.isNativeError(error) ? error : new Error(String(error));
  const copy = new Error(`The authenticator "${authenticator.name}" failed: ${strike(original.message)}`);
  copy.stack = `${copy.message}\n${strike(original.stack ?? '')}`;
  return copy;
}

function credentialsIn({ headers, query }: PlatformRequest, { securityScheme }: Authenticator): string[] {
  const { name = '', in: place } = securityScheme;
  const named =
    place === 'query' ? (query as Record<string, unknown> | undefined)?.[name] : headers[name.toLowerCase()];
  const [, scheme = '', token = ''] = /^(?:(\S+) +)?(.*)$/.exec(headers.authorization ?? '') ?? [];
  const basic = scheme.toLowerCase() === 'basic' ? Buffer.from(token, 'base64').toString() : '';
  const cookies = place === 'cookie' ? (headers.cookie?.split(';') ?? []) : [];
  return [named, token, after(':', basic), ...cookies.map((cookie) => after('=', cookie).trim())]
    .flat()
    .filter((value): value is string => typeof value === 'string' && value !== '')
    .flatMap((value) => [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)]);
}

function after(separator: string, text: string): string {
  return text.slice(text.indexOf(separator) + 1);
}
