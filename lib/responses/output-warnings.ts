import { RequestMethod, type Type } from '@nestjs/common';
import { outputRulesOf } from '../platform/class-transformer/rules';
import type { Contract, Field } from '../query/fields/contract';
import { sentContracts } from '../query/rows/output-transforms';
import type { Route } from '../routes/route';

/** Nothing chooses class-transformer's groups for our responses, so a field that has some is never sent. */
export function exposedGroupWarnings({ dto, name, fields, relations }: Contract): string[] {
  return [...fields.keys(), ...relations.keys()]
    .filter((property) => outputRulesOf(dto, property).withheldBy === '@Expose({ groups })')
    .map(
      (property) =>
        `${name}.${property} has @Expose({ groups }), so lists, resources and @Returns leave it out. Declare it in a DTO of its own for the callers who may see it.`,
    );
}

/**
 * Nest's `CacheInterceptor` keeps responses by their URL, and runs before ours. Its package is optional, so it is known
 * by name. A subclass with a `trackBy` of its own is taken to tell callers apart.
 *
 * @param sent the DTOs whose rows the route sends.
 */
export function cacheWarnings(
  { method, label }: Route,
  interceptors: readonly Type[],
  sent: readonly Contract[],
  guardsDeletedRows: boolean,
): string[] {
  if (method !== RequestMethod.GET || !interceptors.some(cachesByUrl)) return [];
  const isPersonal = ({ readRule, derivation }: Field) =>
    readRule ?? (derivation?.kind === 'computed' || (derivation && 'where' in derivation && derivation.where));
  const dependsOnCaller = ({ rowScopes, ownership, relations, fields }: Contract) =>
    rowScopes.length > 0 ||
    [...fields.values()].some(isPersonal) ||
    ownership !== undefined ||
    [...relations.values()].some(({ authorize }) => authorize);
  const cause = sent.flatMap(sentContracts).find(dependsOnCaller) ?? (guardsDeletedRows ? sent[0] : undefined);
  if (!cause) return [];
  return [
    `${label} is cached by its URL, but its rows of ${cause.name} depend on the caller, so CacheInterceptor would serve one caller's rows to the next. Remove it there, or override its trackBy to include the caller.`,
  ];
}

function cachesByUrl(interceptor: Type): boolean {
  for (let type: Type | null = interceptor; type?.prototype; type = Reflect.getPrototypeOf(type) as Type | null) {
    if (Object.hasOwn(type.prototype as object, 'trackBy')) return type.name === 'CacheInterceptor';
  }
  return false;
}
