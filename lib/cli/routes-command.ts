import { RequestMethod } from '@nestjs/common';
import type { RouteAccess } from '../auth/access-of';
import { limitInWords } from '../openapi/operations/describe-limits';
import { AccessGuard } from '../pipeline/access.guard';
import { RoutePlans } from '../pipeline/route-plans';
import { enhancersOn } from '../platform/nest/metadata';
import { previewedGlobalGuards } from '../platform/nest/preview';
import { routeAddresses } from '../platform/nest/route-addresses';
import { kindOf } from '../rate-limit/limits-of';
import type { Route } from '../routes/route';
import type { LoadedApp } from './load-app';
import { rowRulesOf } from './row-rules';

export function routesCommand({ app }: LoadedApp, { json }: { json?: boolean }): string {
  const everywhere = previewedGlobalGuards(app).filter(
    (guard) => guard !== AccessGuard && !(guard instanceof AccessGuard),
  );
  const rows = app
    .get(RoutePlans)
    .all.map((plan) => ({ ...plan, rules: rowRulesOf(plan) }))
    .flatMap(({ route, access, limits, rules }) =>
      routeAddresses(app, route).map((address) => ({
        rules,
        method: RequestMethod[route.method],
        ...address,
        handler: route.label,
        access,
        limits: (limits?.counters ?? []).map(({ id: _id, ...limit }) => limit),
        // A route without `@Authorize` may still be protected by the app's own guards.
        guards: [...new Set(everywhere.map(guardName)), ...ownGuards(route)],
      })),
    )
    .sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));

  if (json) {
    const records = rows.map(({ access: { rule, declared }, limits, rules, ...row }) => ({
      ...row,
      ...Object.fromEntries(Object.entries(rules).filter(([, names]: [string, string[]]) => names.length > 0)),
      access: { public: !rule, declared, ...rule },
      limits: limits.map((limit) => ({ ...limit, by: kindOf(limit) })),
    }));
    return `${JSON.stringify(records, undefined, 2)}\n`;
  }
  return table(
    ['METHOD', 'PATH', 'VERSIONS', 'ACCESS', 'ROW SCOPES', 'GUARDED FIELDS', 'OTHER GUARDS', 'LIMITS', 'HANDLER'],
    rows.map(({ method, path, versions, access, guards, limits, handler, rules }) => [
      method,
      path,
      versions.join(', '),
      accessInWords(access),
      rules.rowScopes.join(', '),
      rules.guardedFields.join(', '),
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

function ownGuards({ controller, handler }: Route): string[] {
  return [controller, handler].flatMap((owner) => enhancersOn('guards', owner)).map(guardName);
}

function guardName(guard: unknown): string {
  if (typeof guard === 'function') return guard.name;
  return typeof guard === 'object' && guard !== null ? guard.constructor.name : String(guard);
}

/** Formats a text table, without the columns that are empty in every row. */
function table(headings: readonly string[], rows: readonly string[][]): string {
  if (rows.length === 0) return 'The app has no routes.\n';
  const columns = headings
    .map((heading, at) => ({ at, width: Math.max(heading.length, ...rows.map((row) => row[at]!.length)) }))
    .filter(({ at }) => rows.some((row) => row[at]));
  const line = (row: readonly string[]) => columns.map(({ at, width }) => (row[at] || '-').padEnd(width)).join('  ');
  return [headings, ...rows].map((row) => `${line(row).trimEnd()}\n`).join('');
}
