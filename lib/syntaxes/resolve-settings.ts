import { mergePagination } from '../contract/merge-pagination';
import { builtInOperators, type Operator, type OperatorRegistry } from '../query/conditions/operators';
import { DeclarationError } from '../query/errors/errors';
import type { Contract } from '../query/fields/contract';
import { defaultLimits, type AllLimits, type Limits } from '../query/limits/limits';
import type { ListSettings } from '../query/list-settings';
import { bodyKeys, parameterNames } from '../query/paging/paginate-options';
import { facetFilters, hasFacets } from '../query/rows/facets';
import { isTimeZone } from '../query/values/time-zone';
import type { BaseListOptions, ModuleListOptions } from './list-options';

type Resolved = { settings: ListSettings } & Pick<BaseListOptions, 'syntax' | 'aggregates'>;

export function resolveSettings(
  label: string,
  module: ModuleListOptions,
  layers: readonly (BaseListOptions | undefined)[],
  contract?: Contract,
): Resolved {
  const { syntax, strict, timezone, statementTimeout, prepare } = module;
  const options = mergePagination<BaseListOptions>([
    { syntax, strict, timezone, statementTimeout, prepare },
    module.pagination,
    ...layers,
  ]);
  const { strategy = 'page', pageSizes } = options;
  // A default gives way to what is stated, so that `maxLimit: 10` or `defaultLimit: 500` works alone.
  const maxLimit = options.maxLimit ?? Math.max(...(pageSizes ?? [100, options.defaultLimit ?? 0]));
  const defaultLimit =
    options.defaultLimit ?? (pageSizes && !pageSizes.includes(20) ? pageSizes[0]! : Math.min(20, maxLimit));

  const settings: ListSettings = {
    strategy,
    defaultLimit,
    maxLimit,
    pageSizes,
    count: options.count ?? (strategy === 'cursor' && !options.envelope?.total ? 'none' : 'exact'),
    envelope: options.envelope ?? {},
    parameters: {
      ...ownNames(parameterNames),
      ...options.parameters,
      facets: contract ? facetsParameter(contract, options) : false,
    },
    keys: { ...ownNames(bodyKeys), ...options.keys },
    strict: options.strict ?? false,
    ignore: [module, ...layers].flatMap((layer) => layer?.ignore ?? []),
    timezone: options.timezone ?? 'UTC',
    limits: [module, ...layers].reduce<AllLimits>(
      (limits, layer) => ({ ...limits, ...definedIn(layer?.limits) }),
      defaultLimits,
    ),
    statementTimeout: options.statementTimeout ?? Infinity,
    prepare: options.prepare ?? false,
    cursorSecrets: [module.cursorSecret ?? []].flat(),
    operators: registryOf(module.operators ?? []),
  };
  check(label, settings);
  if (contract && hasFacets(contract)) checkFacetsKey(label, settings);
  return { settings, syntax: options.syntax, aggregates: options.aggregates };
}

/**
 * The name of the `facets` parameter, which is reserved only on a list with facets. If those are all on related DTOs, a
 * filter of the same name keeps the name.
 */
function facetsParameter(contract: Contract, { parameters }: BaseListOptions): string | false {
  const name = parameters?.facets ?? 'facets';
  if (name === false || !hasFacets(contract)) return false;
  return contract.filters.get(name)?.hidden === false && facetFilters(contract).length === 0 ? false : name;
}

function checkFacetsKey(label: string, { keys, envelope }: ListSettings): void {
  if (![envelope.many ?? keys.data, envelope.total ?? keys.pagination, keys.aggregates].includes(keys.facets)) return;
  const fix = "Rename one, as in keys: { facets: 'counts' }";
  throw new DeclarationError(label, `its facets and another part of the body have the key "${keys.facets}"`, fix);
}

function ownNames<Name extends string>(names: readonly Name[]): Record<Name, string> {
  return Object.fromEntries(names.map((name) => [name, name])) as Record<string, string>;
}

function definedIn(limits: Partial<Limits> = {}): Partial<Limits> {
  return Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined));
}

function registryOf(operators: readonly Operator[]): OperatorRegistry {
  const registry = new Map<string, Operator>();
  const taken: readonly string[] = [...builtInOperators, 'not', 'and', 'or', 'any', 'all', 'none'];
  for (const operator of operators) {
    const where = `The operator "${operator.name}"`;
    if (taken.includes(operator.name) || registry.has(operator.name))
      throw new DeclarationError(where, 'its name is already taken', 'Rename it');
    if (!/^[a-z][a-z\d_-]*$/.test(operator.name))
      throw new DeclarationError(
        where,
        'its name cannot be written in a URL',
        'Use lower-case letters, digits, _ and -',
      );
    registry.set(operator.name, operator);
  }
  return registry;
}

function check(label: string, settings: ListSettings): void {
  const { strategy, count, defaultLimit, maxLimit, pageSizes, parameters, keys, timezone, limits, cursorSecrets } =
    settings;
  const need = (holds: boolean, problem: string, fix: string) => {
    if (!holds) throw new DeclarationError(label, problem, fix);
  };
  const positive = (value: number) => Number.isSafeInteger(value) && value > 0;
  const names = Object.values(parameters).filter((name) => name !== false);

  need(
    ['page', 'offset', 'cursor'].includes(strategy),
    `"${strategy}" is no paging strategy`,
    'Use page, offset or cursor',
  );
  need(['exact', 'estimated', 'none'].includes(count), `"${count}" is no way to count`, 'Use exact, estimated or none');
  need(
    [defaultLimit, maxLimit, ...(pageSizes ?? [])].every(positive),
    'a page size is not a positive integer',
    'Correct defaultLimit, maxLimit or pageSizes',
  );
  need(
    Math.max(defaultLimit, ...(pageSizes ?? [])) <= maxLimit,
    `a page size is above maxLimit (${maxLimit})`,
    'Lower defaultLimit or pageSizes, or raise maxLimit',
  );
  need(
    pageSizes?.includes(defaultLimit) ?? true,
    `defaultLimit (${defaultLimit}) is not one of pageSizes`,
    'Add it there',
  );
  need(
    Object.keys(parameters).length === parameterNames.length,
    'parameters renames an unknown one',
    `Choose from ${parameterNames.join(', ')}`,
  );
  need(
    Object.keys(keys).length === bodyKeys.length,
    'keys renames an unknown one',
    `Choose from ${bodyKeys.join(', ')}`,
  );
  need(
    new Set(names).size === names.length,
    'two parameters have the same name',
    'Rename one in parameters, or set it to false',
  );
  need(
    parameters[strategy] !== false,
    `the ${strategy} parameter is turned off, so no client could reach a second page`,
    'Give it a name',
  );
  const { many = keys.data, total } = settings.envelope;
  need(
    total === undefined || (count !== 'none' && total !== many),
    'its envelope has no total to send',
    'Let it count, and give the total a key of its own',
  );
  need(isTimeZone(timezone), `"${timezone}" is no time zone`, "Use an IANA name such as 'Europe/Paris'");
  need(
    cursorSecrets.every((secret) => typeof secret === 'string' && secret !== ''),
    'a cursorSecret is empty',
    'Set it to a long random string',
  );
  need(
    settings.statementTimeout === Infinity || positive(settings.statementTimeout),
    'statementTimeout is not a positive integer',
    'Give it in milliseconds',
  );
  for (const [name, value] of Object.entries(limits))
    need(value === Infinity || positive(value), `limits.${name} is not a positive integer`, 'Correct it');
}
