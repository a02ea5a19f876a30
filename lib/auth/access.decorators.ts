import { checkKeys, isNameList } from '../options/option-checks';
import type { AccessRule } from '../query/access/identity';
import { DeclarationError } from '../query/errors/errors';
import { RouteDeclarations, type RouteDecorator } from '../routes/route-declarations';

/** `@Public` has no rule. */
export interface AccessDeclaration {
  readonly rule?: AccessRule;
}

export const accessDeclarations = new RouteDeclarations<AccessDeclaration>('access');

/**
 * Lets only signed-in callers through. The rules of a handler, its controller and their base classes add up.
 *
 * @example
 * ```ts
 * @Post()
 * @Authorize({ scopes: ['orders:write'] })
 * create() {}
 * ```
 */
export function Authorize(rule: AccessRule = {}): RouteDecorator {
  return accessDeclarations.decorator((place) => {
    const where = `@Authorize on ${place}`;
    checkKeys(where, rule, ['scopes', 'permissions', 'schemes']);
    for (const [option, names] of Object.entries(rule)) {
      if (names === undefined || isNameList(names)) continue;
      throw new DeclarationError(where, `${option} is not a list of names`, 'Give an array of non-empty strings');
    }
    return { rule };
  });
}

/**
 * Lets guests through. On a handler it overrides the controller's `@Authorize`. On a controller it overrides the
 * `@Authorize` of base classes.
 *
 * @example
 * ```ts
 * @Get('health')
 * @Public()
 * health() {}
 * ```
 */
export function Public(): RouteDecorator {
  return accessDeclarations.decorator(() => ({}));
}
