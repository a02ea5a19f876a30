import type { RouteAccess } from '../auth/access-of';
import { accessDeclarations } from '../auth/access.decorators';
import { sentFields } from '../query/rows/selection';
import { FIND_UNSUPPORTED, type LimitedSource } from '../query/source/route-needs';
import { FIND_MISMATCHES, type Mismatch } from '../query/source/source';
import { relationProperties } from '../query/writes/relation-input';
import type { DeclaredResponse, ReturnsPlan } from '../responses/plan-returns';
import { inputParameterOf } from './input-parameter';
import { isWrite, operations } from './operations';
import type { ResourcePlan } from './resource-plan';
import { sourceOf } from './resource.controller';

export function resourceWarnings(
  resource: ResourcePlan,
  access: RouteAccess,
  returns: ReturnsPlan | undefined,
): string[] {
  const { route, operation, contract } = resource;
  const { label } = route;
  const warnings: string[] = [];
  if (resource.bulk) return [];
  if (resource.action) {
    const isOpen =
      resource.action.method !== 'GET' && !access.rule && accessDeclarations.of(route).handler.length === 0;
    return isOpen ? [`${label} lets anyone act. Add authorize, or public if that is meant.`] : [];
  }
  if (isWrite(operation) && !access.rule && !access.declared)
    warnings.push(`${label} lets anyone write. Add @Authorize, or @Public if that is meant.`);
  if (operations[operation].body && inputParameterOf(route, operation, contract.dto).kind === 'unchecked') {
    warnings.push(
      `${label} reads its input itself, so ${contract.name} does not validate it, and hidden or read-only fields in it would be stored. Use @Body() or no decorator there, or add @Validation(false) if that is meant.`,
    );
  }
  for (const declared of returns?.responses.filter(({ status }) => status < 400) ?? []) {
    const unsent = unsentNames(resource, declared);
    if (operation === 'list')
      warnings.push(
        `@Returns on ${label} changes nothing, since a page has the fields of ${contract.name}. Use their modes, or query.fields().`,
      );
    else if (unsent.length > 0)
      warnings.push(
        `@Returns on ${label} can only narrow what ${contract.name} sends, so it never sends ${unsent.join(', ')}.`,
      );
  }
  return warnings;
}

/** The fields and relations of an override's `@Returns` that the resource does not send. */
export function unsentNames({ contract, mode }: ResourcePlan, declared: DeclaredResponse): string[] {
  const namesOf = (of: ResourcePlan['contract'], inMode: typeof mode) =>
    [...sentFields(of, inMode), ...[...of.relations.values()].filter(({ include }) => include)].map(({ name }) => name);
  const sent = namesOf(contract, mode);
  return declared.contract ? namesOf(declared.contract, declared.mode).filter((name) => !sent.includes(name)) : [];
}

/**
 * The mismatches between the DTO and the controller's source. An override may make up for one, so it does not stop the
 * boot unless it has an `error`.
 */
export function sourceMismatches(resource: ResourcePlan): readonly Mismatch[] {
  const { instance, contract, mode, operation, isOverridden, action, list } = resource;
  const controller = instance();
  const source = controller && sourceOf(controller);
  const writesRelations = relationProperties(contract).size > 0;
  const use =
    !isWrite(operation) || (isOverridden && !writesRelations)
      ? 'read'
      : operation === 'create' && !isOverridden
        ? 'create'
        : 'change';
  const lists = operation === 'list' && !action;
  const unsupported = (source as LimitedSource | undefined)?.[FIND_UNSUPPORTED]?.({
    contract,
    mode,
    use,
    lists,
    cursors: resource.export || (lists && list.settings.strategy === 'cursor'),
    withDeleted: resource.deleted !== undefined,
    requireParent: resource.requiresParent && resource.parents.length > 0,
    isOverridden: isOverridden || action !== undefined,
  });
  return [...(source?.[FIND_MISMATCHES]?.(contract, use) ?? []), ...(unsupported ?? [])];
}
