import { RequestMethod, type INestApplication } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants';
import { APP_GUARD, ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { ApivalkOptions } from '../apivalk.options';
import { accessOf, type RouteAccess } from '../auth/access-of';
import { limitInWords } from '../openapi/operations/describe-limits';
import { APIVALK_OPTIONS } from '../options/options.token';
import { AccessGuard } from '../pipeline/access.guard';
import { routeAddresses } from '../platform/nest/route-addresses';
import { kindOf, limitsOf } from '../rate-limit/limits-of';
import { Routes } from '../routes/discover-routes';
import type { Route } from '../routes/route';
import type { LoadedApp } from './load-app';

export function routesCommand({ app }: LoadedApp, { json }: { json?: boolean }): string {
  const options = app.get<ApivalkOptions>(APIVALK_OPTIONS);
  const config = app.get(ApplicationConfig);
  const everywhere = globalGuards(app, config);
  const rows = app
    .get(Routes)
    .all.flatMap((route) =>
      routeAddresses(app, config, route).map((address) => ({
        method: RequestMethod[route.method],
        ...address,
        handler: route.label,
        access: accessOf(route, options),
        limits: limitsOf(route, options),
        guards: [...everywhere, ...ownGuards(route)],
      })),
    )
    .sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));

  if (json) {
    const records = rows.map(({ access: { rule, declared }, limits, ...row }) => ({
      ...row,
      access: { public: !rule, declared, ...rule },
      limits: limits.map((limit) => ({ ...limit, by: kindOf(limit) })),
    }));
    return `${JSON.stringify(records, undefined, 2)}\n`;
  }
  return table(
    ['METHOD', 'PATH', 'VERSIONS', 'ACCESS', 'OTHER GUARDS', 'LIMITS', 'HANDLER'],
    rows.map(({ method, path, versions, access, guards, limits, handler }) => [
      method,
      path,
      versions.join(', '),
      accessInWords(access),
      guards.join(', '),
      limits.map(limitInWords).join('; '),
      handler,
    ]),
  );
}

function accessInWords({ rule, declared }: RouteAccess): string {
  const origin = declared ? '' : ' (default)';
  if (!rule) return `public${origin}`;
  const { scopes, permissions, schemes = [] } = rule;
  const lists = Object.entries({ scopes, permissions, schemes }).filter(([, names]) => names.length > 0);
  return [`signed in${origin}`, ...lists.map(([kind, names]) => `${kind} ${names.join(', ')}`)].join('; ');
}

/** A route that is public to us may not be so to them. */
function globalGuards(app: INestApplication, config: ApplicationConfig): string[] {
  const provided = [...app.get(ModulesContainer).values()]
    .flatMap((module) => [...module.providers.values(), ...module.injectables.values()])
    .filter(
      ({ token, metatype }) => typeof token === 'string' && token.startsWith(APP_GUARD) && metatype !== AccessGuard,
    )
    .map(({ metatype, inject, isAlias, instance }): unknown =>
      isAlias ? inject?.[0] : inject ? APP_GUARD : (metatype ?? instance),
    );
  const used = config.getGlobalGuards().filter((guard) => guard && !(guard instanceof AccessGuard));
  return [...new Set([...provided, ...used].map(guardName))];
}

function ownGuards({ controller, handler }: Route): string[] {
  return [controller, handler]
    .flatMap((owner) => (Reflect.getMetadata(GUARDS_METADATA, owner) ?? []) as unknown[])
    .map(guardName);
}

function guardName(guard: unknown): string {
  if (typeof guard === 'function') return guard.name;
  return typeof guard === 'object' && guard !== null ? guard.constructor.name : String(guard);
}

/** It leaves out the columns that are empty throughout. */
function table(headings: readonly string[], rows: readonly string[][]): string {
  if (rows.length === 0) return 'The app has no routes.\n';
  const columns = headings
    .map((heading, at) => ({ at, width: Math.max(heading.length, ...rows.map((row) => row[at]!.length)) }))
    .filter(({ at }) => rows.some((row) => row[at]));
  const line = (row: readonly string[]) => columns.map(({ at, width }) => (row[at] || '-').padEnd(width)).join('  ');
  return [headings, ...rows].map((row) => `${line(row).trimEnd()}\n`).join('');
}
