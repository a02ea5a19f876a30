import type { RouteAccess } from '../../auth/access-of';
import type { Authenticator } from '../../auth/authenticator';
import { reachableContracts } from '../../contract/list-contract-of';
import type { AccessRule } from '../../query/access/identity';
import type { Contract, WriteKind } from '../../query/fields/contract';
import { needsInWords } from '../needs-in-words';
import type { Failure, OperationPart } from './operation';

/** The schemes that a document defines. */
export interface Security {
  readonly authenticators: readonly Authenticator[];
  /** OpenAPI 3.0 allows scopes only on OAuth 2 and OpenID Connect schemes. */
  readonly scopesOnAnyScheme: boolean;
}

const unauthenticated: Failure = {
  status: 401,
  description: 'There is no valid credential.',
  headers: { 'WWW-Authenticate': { description: 'The accepted schemes.', schema: { type: 'string' } } },
};

function forbidden(description: string): Failure[] {
  const challenge = { description: 'For a bearer token, the scopes that it lacks.', schema: { type: 'string' } };
  return [unauthenticated, { status: 403, description, headers: { 'WWW-Authenticate': challenge } }];
}

export function describeAccess({ rule, authenticates }: RouteAccess, security: Security | undefined): OperationPart {
  const requirements = security?.authenticators
    .filter(({ name }) => rule?.schemes?.includes(name) ?? true)
    .map(({ name, securityScheme: { type } }) => {
      const scoped = security.scopesOnAnyScheme || type === 'oauth2' || type === 'openIdConnect';
      return { [name]: (scoped && rule?.scopes) || [] };
    });
  // A public route still reads credentials, and clients send none to a route that lists none.
  if (!rule) return { security: authenticates && requirements ? [{}, ...requirements] : undefined };
  return { security: requirements, failures: ruleFailures(rule) };
}

export function ruleFailures(rule: AccessRule): Failure[] {
  const needs = needsInWords(rule);
  return needs ? forbidden(`The caller needs ${needs}.`) : [unauthenticated];
}

/** The 401 and 403 responses that a DTO's row scopes and guarded fields can cause, whatever the route's own rule. */
export function scopeFailures(root: Contract, write?: WriteKind): Failure[] {
  const reached = reachableContracts(root, new Set());
  const hasRule = ({ fields }: Contract) =>
    [...fields.values()].some((field) => (write ? field.writeRule : field.readRule));
  return [
    ...rowFailures(root, reached),
    ...(root.writeScopes.some(({ on }) => on.includes(write!)) ? forbidden('The caller may not write this row.') : []),
    ...(reached.some(hasRule) && write !== 'delete'
      ? forbidden(`The caller may not ${write ? 'change' : 'read'} one of the fields.`)
      : []),
  ];
}

function rowFailures(root: Contract, reached: readonly Contract[]): Failure[] {
  const guarded = reached.some(
    ({ rowScopes, relations }) => rowScopes.length > 0 || [...relations.values()].some(({ authorize }) => authorize),
  );
  if (guarded) return forbidden('These rows are not available to the caller.');
  return root.ownership ? [unauthenticated] : [];
}
