import { Inject, Injectable, Logger, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { checkKeys } from '../options/option-checks';
import { APIVALK_OPTIONS } from '../options/options.token';
import { resolveProvider } from '../options/resolve-provider';
import type { AccessRule } from '../query/access/identity';
import { DeclarationError } from '../query/errors/errors';
import type { Route } from '../routes/route';
import type { AccessSettings } from './access-of';
import type { Authenticator } from './authenticator';
import { challengeOf } from './challenge-of';

/** How one route signs callers in. */
export interface SignIn {
  readonly rule: AccessRule | undefined;
  /** All authenticators, with those that the route accepts first. The others only make the 401 more precise. */
  readonly authenticators: readonly Authenticator[];
  readonly accepted: readonly Authenticator[];
}

const WHERE = 'auth.authenticators';

/** The app's authenticators: `app.get(Authenticators).all`. */
@Injectable()
export class Authenticators implements OnModuleInit, OnApplicationShutdown {
  private resolved: readonly Authenticator[] | undefined;

  constructor(
    @Inject(APIVALK_OPTIONS) private readonly options: AccessSettings,
    private readonly moduleRef: ModuleRef,
  ) {
    if (!options.auth) return;
    checkKeys('auth', options.auth, ['authenticators', 'privateByDefault']);
    if (!Array.isArray(options.auth.authenticators)) {
      throw new DeclarationError(WHERE, 'it is not a list', 'Give an array of authenticators');
    }
  }

  /** Ready once `NestFactory.create` resolves. In a constructor, those given as classes may not exist yet. */
  get all(): readonly Authenticator[] {
    return this.resolved ?? this.resolve();
  }

  signInFor(route: Route, rule: AccessRule | undefined): SignIn {
    const names = this.all.map(({ name }) => name);
    const schemes = rule?.schemes ?? names;
    const unknown = schemes.find((name) => !names.includes(name));
    if (unknown !== undefined) {
      throw new DeclarationError(
        route.label,
        `@Authorize names the scheme "${unknown}", but no authenticator has that name`,
        `Use one of: ${names.join(', ')}`,
      );
    }
    const accepted = this.all.filter(({ name }) => schemes.includes(name));

    return { rule, authenticators: [...new Set([...accepted, ...this.all])], accepted };
  }

  onModuleInit(): void {
    for (const { name, weakness } of this.resolve())
      if (weakness) new Logger('Authentication').warn(`The authenticator "${name}" is weak: ${weakness}.`);
  }

  onApplicationShutdown(): void {
    for (const authenticator of this.resolved ?? []) authenticator.abortPending?.();
  }

  private resolve(): readonly Authenticator[] {
    const all = (this.options.auth?.authenticators ?? []).map((entry) => resolveProvider(WHERE, entry, this.moduleRef));
    all.forEach(check);
    return (this.resolved = all);
  }
}

function check(authenticator: Authenticator | undefined, index: number, all: readonly Authenticator[]): void {
  const where = `${WHERE}[${index}]`;
  if (typeof authenticator?.authenticate !== 'function' || !authenticator.securityScheme?.type) {
    throw new DeclarationError(where, 'it is not an authenticator', 'Give it name, securityScheme and authenticate()');
  }
  const { name } = authenticator;
  if (typeof name !== 'string' || !/^[\w.-]+$/.test(name)) {
    throw new DeclarationError(where, `OpenAPI does not allow the name "${name}"`, 'Use letters, digits, _, . and -');
  }
  if (all.findIndex((other) => other.name === name) < index) {
    throw new DeclarationError(where, `the name "${name}" is taken`, 'Give each authenticator its own name');
  }
  if (!/^[ -~]+$/.test(challengeOf(authenticator))) {
    throw new DeclarationError(where, 'its challenge cannot go in a header', 'Set challenge to printable ASCII');
  }
}
