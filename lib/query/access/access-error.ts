import { RequestError } from '../errors/errors';
import type { AccessRule, Identity } from './identity';

/** The 401 or 403 that a caller gets under a rule, or nothing if the caller passes. */
export function accessError(identity: Identity | undefined, rule: AccessRule): RequestError | undefined {
  if (!identity) return new RequestError(401, 'Authentication is required');
  if (rule.schemes && !rule.schemes.includes(identity.scheme)) {
    return new RequestError(401, `Authentication with ${rule.schemes.join(' or ')} is required`);
  }
  return (
    lacking('scope', rule.scopes, identity.scopes) ?? lacking('permission', rule.permissions, identity.permissions)
  );
}

function lacking(what: string, needed: readonly string[] = [], held: readonly string[]): RequestError | undefined {
  const missing = needed.filter((name) => !held.includes(name));
  return missing.length > 0 ? new RequestError(403, `Missing ${what}: ${missing.join(', ')}`) : undefined;
}
