import type { Authenticator } from './authenticator';

/** An authenticator's part of `WWW-Authenticate`. */
export function challengeOf({ challenge, securityScheme }: Authenticator): string {
  if (challenge) return challenge;
  const { type, scheme = 'bearer', in: place = 'header', name = '' } = securityScheme;
  if (type === 'apiKey') return `ApiKey ${place}="${name.replace(/["\\]/g, '\\$&')}"`;
  if (scheme.toLowerCase() === 'basic') return 'Basic realm="api"';
  return scheme.charAt(0).toUpperCase() + scheme.slice(1);
}
