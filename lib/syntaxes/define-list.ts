import { listContractOf, reachableContracts } from '../contract/list-contract-of';
import { fittingOperators } from '../query/conditions/operators';
import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract } from '../query/fields/contract';
import type { ListSettings } from '../query/list-settings';
import { planAggregation } from '../query/rows/aggregation';
import type { BaseListOptions, ModuleListOptions } from './list-options';
import { nativeSyntax } from './native/native.syntax';
import { resolveSettings } from './resolve-settings';
import type { ListDefinition } from './syntax';

// The DTOs that have been checked, which keeps the boot linear in their number. They are cached by the module's
// options, since its operators decide what is allowed.
const checked = new WeakMap<ModuleListOptions, WeakSet<Contract>>();

/** Resolves a list's options, outermost layer first, and reports every mistake in them or in the DTO. */
export function defineList(
  dto: Class,
  module: ModuleListOptions,
  layers: readonly (BaseListOptions | undefined)[],
  label = dto.name,
): ListDefinition {
  const contract = listContractOf(dto);
  const {
    settings,
    syntax = nativeSyntax(),
    aggregates,
  } = resolveSettings(label, module, [contract.pagination, ...layers], contract);
  const list = { contract, settings, syntax, aggregation: aggregates && planAggregation(contract, aggregates) };

  if ((settings.envelope.many ?? settings.envelope.total) !== undefined && syntax.write !== nativeSyntax().write)
    throw new DeclarationError(
      label,
      'its syntax writes pages in its own way, so envelope cannot',
      'Remove many and total',
    );

  const done = checked.get(module) ?? new WeakSet();
  checked.set(module, done);
  for (const reached of reachableContracts(contract, done)) {
    checkOperators(reached, settings);
    done.add(reached);
  }
  checkReservedNames(list);
  return list;
}

function checkOperators({ name: dto, filters }: Contract, settings: ListSettings): void {
  for (const { name, operators, shape } of filters.values()) {
    const fitting = fittingOperators(shape, settings.operators);
    const unfit = operators?.length === 0 ? '[]' : operators?.find((operator) => !fitting.includes(operator));
    if (unfit === undefined) continue;
    const type = shape.array ? `an array of ${shape.type}` : `the type ${shape.type}`;
    throw new DeclarationError(
      `${dto}.${name}`,
      `"${unfit}" is no operator for ${type}`,
      `Choose from ${fitting.join(', ')}`,
    );
  }
}

function checkReservedNames(list: ListDefinition): void {
  const name = list.syntax
    .reserved(list)
    .find((reserved) => list.contract.filters.has(reserved) && !list.contract.filters.get(reserved)!.hidden);
  if (name === undefined) return;
  const parameter = Object.entries(list.settings.parameters).find(([, renamed]) => renamed === name)?.[0];
  const other = parameter ? `, or the parameter with @Paginate({ parameters: { ${parameter}: '…' } })` : '';
  throw new DeclarationError(
    `${list.contract.name}.${name}`,
    'the filter is named like a reserved parameter',
    `Rename the filter with @ApiFilter({ name: '…' })${other}`,
  );
}
