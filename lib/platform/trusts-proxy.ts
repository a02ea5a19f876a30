import type { PlatformRequest } from '../http/request-response';

const PROBE = 'apivalk';

/**
 * Whether the app trusts the request's peer as a proxy. Neither Express nor Fastify exposes this, but both read
 * `protocol` from `X-Forwarded-Proto` only for a trusted peer. So this reads `protocol` from a copy of the request with
 * that header.
 */
export function trustsProxy(request: PlatformRequest): boolean {
  const headers = { ...request.headers, 'x-forwarded-proto': PROBE };
  return (Object.create(request, { headers: { value: headers } }) as { protocol?: string }).protocol === PROBE;
}
