import type { AccessRule } from '../query/access/identity';

/** Describes the scopes and permissions that a rule requires. It is empty if signing in is enough. */
export function needsInWords({ scopes = [], permissions = [] }: AccessRule): string {
  return [
    ...scopes.map((scope) => `the scope \`${scope}\``),
    ...permissions.map((permission) => `the permission \`${permission}\``),
  ].join(' and ');
}
