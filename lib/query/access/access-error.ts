import { RequestError, type Issue } from '../errors/errors';
import type { AccessRule, Identity } from './identity';

/** The 403 for a caller who is signed in, but lacks a scope or a permission. */
export class Forbidden extends RequestError {
  /** @param scopes all that the rule needs. */
  constructor(
    message: string,
    readonly scopes: readonly string[] = [],
    issues: readonly Issue[] = [],
  ) {
    super(403, message, issues);
  }
}

/** The 401 or 403 that a caller gets under a rule, or nothing if the caller passes. */
export function accessError(identity: Identity | undefined, rule: AccessRule): RequestError | undefined {
  if (!identity) return new RequestError(401, 'Authentication is required');
  if (rule.schemes && !rule.schemes.includes(identity.scheme)) {
    return new RequestError(401, `Authentication with ${rule.schemes.join(' or ')} is required`);
  }
  const lack =
    lacking('scope', rule.scopes, identity.scopes) ?? lacking('permission', rule.permissions, identity.permissions);
  return lack === undefined ? undefined : new Forbidden(lack, rule.scopes);
}

function lacking(what: string, needed: readonly string[] = [], held: readonly string[]): string | undefined {
  const missing = needed.filter((name) => !held.includes(name));
  return missing.length > 0 ? `Missing ${what}: ${missing.join(', ')}` : undefined;
}
