import { plural } from 'pluralize';
import { contractOf } from '../contract/contract-of';
import { checkKeys } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract, Field, FieldPath } from '../query/fields/contract';
import { findField } from '../query/fields/field-path';
import type { BaseListOptions } from '../syntaxes/list-options';
import { operationNames, type Operation } from './operations';
import type { ResourceOptions } from './resource.options';

/** What `@Resource` records on a controller, under `RESOURCE`. */
export interface ResourceDeclaration {
  readonly dto: Class;
  readonly options: ResourceOptions;
  readonly path: string;
  readonly enabledOperations: readonly Operation[];
  /** The id's fields that the path does not give already. */
  readonly id: readonly Field[];
  readonly listOptions: BaseListOptions;
  /** The query parameter for soft-deleted rows. */
  readonly deleted: string | undefined;
}

/** A path parameter, and the field that it gives. */
export interface PathParameter {
  readonly name: string;
  readonly path: FieldPath;
}

export const RESOURCE = 'apivalk:resource';

const listKeys = Object.keys({
  syntax: 0,
  strict: 0,
  ignore: 0,
  timezone: 0,
  limits: 0,
  statementTimeout: 0,
  aggregates: 0,
  strategy: 0,
  defaultLimit: 0,
  maxLimit: 0,
  pageSizes: 0,
  count: 0,
  parameters: 0,
  keys: 0,
} satisfies Record<keyof BaseListOptions, 0>);

const ownKeys = ['path', 'params', 'operations', 'deleted', 'version', 'host', 'scope', 'durable', ...operationNames];

export function resourceOf(controller: object): ResourceDeclaration | undefined {
  return Reflect.getMetadata(RESOURCE, controller) as ResourceDeclaration | undefined;
}

export function declareResource(where: string, dto: Class, options: ResourceOptions): ResourceDeclaration {
  checkKeys(where, options, [...ownKeys, ...listKeys]);
  const contract = contractOf(dto);
  const { path = defaultPath(dto), params, deleted } = options;
  const given = parameterNames(path).map((name) => params?.[name] ?? name);
  const id = contract.id.filter(({ name }) => !given.includes(name));
  const clash = id.find(({ name }) => parameterNames(path).includes(name));
  if (clash || (id.length === 0 && contract.id.length > 0)) {
    const problem = `its path has the parameter ":${(clash ?? contract.id[0]!).name}", which is the id's`;
    throw new DeclarationError(where, problem, "Give the collection's path, and name each parameter after its field");
  }

  if (deleted) {
    checkKeys(`${where}, deleted`, deleted, ['authorize', 'public', 'parameter']);
    if (typeof deleted.authorize === 'object')
      checkKeys(`${where}, deleted.authorize`, deleted.authorize, ['scopes', 'permissions', 'schemes']);
    if (!deleted.authorize === !deleted.public)
      throw new DeclarationError(
        where,
        'deleted must say who may see deleted rows',
        'Give it either authorize or public',
      );
  }
  const parameter = deleted && (deleted.parameter ?? 'deleted');
  const listOptions: BaseListOptions = {
    ...Object.fromEntries(Object.entries(options).filter(([key]) => listKeys.includes(key))),
    ignore: [...(options.ignore ?? []), ...(parameter ? [parameter] : [])],
  };
  return {
    dto,
    options,
    path,
    enabledOperations: enabledOperations(where, options),
    id,
    listOptions,
    deleted: parameter,
  };
}

/** A parameter that named no field would leave the rows of all parents open, so that is a mistake. */
export function parentsOf(
  where: string,
  contract: Contract,
  path: string,
  params: ResourceOptions['params'],
): PathParameter[] {
  return parameterNames(path).flatMap((name) => {
    const field = params?.[name] ?? name;
    const found = field === false ? undefined : findField(contract, field);
    if (found || field === false) return found ? { name, path: found } : [];
    const fix = `Name its field in params: { ${name}: '…' }, or write params: { ${name}: false } if it limits nothing`;
    throw new DeclarationError(where, `the path parameter ":${name}" is no field of ${contract.name}`, fix);
  });
}

function enabledOperations(where: string, options: ResourceOptions): readonly Operation[] {
  const isDefault = (name: Operation) => options[name] !== undefined || (name !== 'replace' && name !== 'restore');
  const { operations = operationNames.filter(isDefault) } = options;
  if (!Array.isArray(operations) || operations.some((name: Operation) => !operationNames.includes(name)))
    throw new DeclarationError(
      where,
      'operations is no list of operations',
      `Choose from ${operationNames.join(', ')}`,
    );
  for (const name of operationNames.filter((each) => options[each] !== undefined)) {
    checkKeys(`${where}, ${name}`, options[name], ['authorize', 'public', 'rateLimit', 'description']);
    if (!operations.includes(name))
      throw new DeclarationError(where, `${name} has options, but is not in operations`, 'Add it, or remove them');
  }
  return operations as readonly Operation[];
}

function parameterNames(path: string): string[] {
  return [...path.matchAll(/:(\w+)/g)].map(([, name]) => name!);
}

function defaultPath({ name }: Class): string {
  const words = name
    .replace(/(?<=.)(Dto|DTO|Entity|Resource)$/, '')
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '-');
  return plural(words.toLowerCase());
}
