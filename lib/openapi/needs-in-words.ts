import type { AccessRule } from '../query/access/identity';

/** What a rule asks beyond being signed in. It is empty if that is all. */
export function needsInWords({ scopes = [], permissions = [] }: AccessRule): string {
  return [
    ...scopes.map((scope) => `the scope \`${scope}\``),
    ...permissions.map((permission) => `the permission \`${permission}\``),
  ].join(' and ');
}
