import type { PlatformRequest } from '../http/request-response';

const PROBE = 'apivalk';

/**
 * Whether the app trusts the peer of a request as its proxy. Neither Express nor Fastify tells that, but each reads
 * `protocol` from a forwarding header exactly then. So this asks a stand-in of the request that has such a header.
 */
export function trustsProxy(request: PlatformRequest): boolean {
  const headers = { ...request.headers, 'x-forwarded-proto': PROBE };
  return (Object.create(request, { headers: { value: headers } }) as { protocol?: string }).protocol === PROBE;
}
