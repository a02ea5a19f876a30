import type { AccessRule } from '../query/access/identity';
import { DeclarationError } from '../query/errors/errors';
import { appliesTo, type AppliesToOptions } from '../routes/applies-to';
import type { Route } from '../routes/route';
import { accessDeclarations } from './access.decorators';
import type { AuthOptions } from './auth.options';

/** The part of the module's options that decides access. */
export interface AccessSettings extends AppliesToOptions {
  readonly auth?: AuthOptions;
}

export interface RouteAccess {
  /** What a caller needs, with all rules added up. A public route has none. Without `schemes`, any will do. */
  readonly rule: (AccessRule & Required<Pick<AccessRule, 'scopes' | 'permissions'>>) | undefined;
  /** Whether `@Public` or `@Authorize` decided the access, rather than a default. */
  readonly declared: boolean;
  /** Whether credentials are read at all. On a public route they are optional. */
  readonly authenticates: boolean;
}

/** A route's effective access. It reads only metadata and options, so it works at any stage of the boot. */
export function accessOf(route: Route, settings: AccessSettings): RouteAccess {
  const { controllers, overridden, handler } = accessDeclarations.of(route);
  // An override is new code: it keeps the protection of the method it replaces, but not its `@Public`.
  const places = [...controllers, overridden.flat().filter(({ rule }) => rule), handler];
  const declared = places.some((place) => place.length > 0);
  if (!declared && !appliesTo(route, settings)) return { rule: undefined, declared, authenticates: false };

  let rules: AccessRule[] = !declared && settings.auth?.privateByDefault ? [{}] : [];
  for (const place of places) {
    const added = place.flatMap(({ rule }) => rule ?? []);
    const isPublic = added.length < place.length;
    if (isPublic && added.length > 0) {
      throw new DeclarationError(route.label, '@Public and @Authorize are in the same place', 'Remove one of them');
    }
    rules = isPublic ? [] : [...rules, ...added];
  }

  const authenticates = Boolean(settings.auth?.authenticators?.length);
  if (rules.length > 0 && !authenticates) {
    throw new DeclarationError(
      route.label,
      `${declared ? '@Authorize' : 'auth.privateByDefault'} needs a signed-in caller, but there is no authenticator`,
      'Add one to auth.authenticators in ApivalkModule.forRoot()',
    );
  }
  return { rule: rules.length > 0 ? sum(route, rules) : undefined, declared, authenticates };
}

export function accessOfAll(routes: readonly Route[], settings: AccessSettings): RouteAccess {
  const all = routes.map((route) => accessOf(route, settings));
  const rules = all.flatMap(({ rule }) => rule ?? []);
  return {
    rule: rules.length > 0 ? sum(routes[0]!, rules) : undefined,
    declared: all.some(({ declared }) => declared),
    authenticates: all.some(({ authenticates }) => authenticates),
  };
}

function sum(route: Route, rules: readonly AccessRule[]): RouteAccess['rule'] {
  const scopes = [...new Set(rules.flatMap((rule) => rule.scopes ?? []))];
  const permissions = [...new Set(rules.flatMap((rule) => rule.permissions ?? []))];
  const lists = rules.flatMap(({ schemes }) => (schemes ? [schemes] : []));
  if (lists.length === 0) return { scopes, permissions };

  const schemes = [...new Set(lists[0])].filter((name) => lists.every((list) => list.includes(name)));
  if (schemes.length === 0) {
    throw new DeclarationError(
      route.label,
      'no authenticator is in the schemes of every @Authorize, so nobody could pass',
      'Name one in all the lists, or leave schemes out',
    );
  }
  return { scopes, permissions, schemes };
}
