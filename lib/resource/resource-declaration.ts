import { plural } from 'pluralize';
import { contractOf } from '../contract/contract-of';
import { checkExportOptions } from '../export/export.options';
import { checkKeys } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract, Field, FieldPath } from '../query/fields/contract';
import { findField, isSecret } from '../query/fields/field-path';
import type { BaseListOptions } from '../syntaxes/list-options';
import { bulkNames, bulkOperations, type BulkOperation } from './bulk/bulk-operations';
import { isWrite, operationNames, type Operation } from './operations';
import type { ResourceExportOptions, ResourceOptions } from './resource.options';

/** What `@Resource` records on a controller, under `RESOURCE`. */
export interface ResourceDeclaration {
  readonly dto: Class;
  readonly options: ResourceOptions;
  readonly path: string;
  readonly enabledOperations: readonly Operation[];
  /** The id's fields that the path does not give already. */
  readonly id: readonly Field[];
  readonly listOptions: BaseListOptions;
  readonly bulk: readonly BulkOperation[];
  readonly export: ResourceExportOptions | undefined;
  readonly upsertBy: readonly Field[] | undefined;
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
  prepare: 0,
  aggregates: 0,
  envelope: 0,
  strategy: 0,
  defaultLimit: 0,
  maxLimit: 0,
  pageSizes: 0,
  count: 0,
  parameters: 0,
  keys: 0,
} satisfies Record<keyof BaseListOptions, 0>);

const ownKeys = [
  'path',
  'params',
  'operations',
  'deleted',
  'version',
  'host',
  'scope',
  'durable',
  'bulk',
  'export',
  'upsertBy',
  'id',
  'requireParent',
  ...operationNames,
];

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
  if (options.envelope) checkKeys(`${where}, envelope`, options.envelope, ['one', 'many', 'total', 'body']);
  const enabled = enabledOperations(where, options);
  const listOptions: BaseListOptions = {
    ...Object.fromEntries(Object.entries(options).filter(([key]) => listKeys.includes(key))),
    ignore: [...(options.ignore ?? []), ...(parameter ? [parameter] : [])],
  };
  return {
    dto,
    options,
    path,
    enabledOperations: enabled,
    bulk: enabledBulk(where, options, enabled),
    export: enabledExport(where, options, enabled),
    upsertBy:
      options.upsertBy === undefined
        ? undefined
        : [options.upsertBy].flat().map((name) => matchedField(where, contract, name)),
    id,
    listOptions,
    deleted: parameter,
  };
}

/** What follows the collection's path in a row's. */
export function rowPath({ id, options }: ResourceDeclaration): string {
  return options.id ? '' : id.map(({ name }) => `:${name}`).join('/');
}

/**
 * Resolves a path's parameters to fields. One that names no field is an error, as it would expose the rows of all
 * parents.
 */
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
  const usual: Operation[] = options.id ? ['view', 'update'] : ['list', 'view', 'create', 'update', 'delete'];
  const isDefault = (name: Operation) => options[name] !== undefined || usual.includes(name);
  const { operations = operationNames.filter(isDefault) } = options;
  if (!Array.isArray(operations) || operations.some((name: Operation) => !operationNames.includes(name)))
    throw new DeclarationError(
      where,
      'operations is no list of operations',
      `Choose from ${operationNames.join(', ')}`,
    );
  for (const name of operationNames.filter((each) => options[each] !== undefined)) {
    checkKeys(`${where}, ${name}`, options[name], [
      'authorize',
      'public',
      'rateLimit',
      'description',
      'status',
      ...(name === 'update' ? ['method'] : []),
    ]);
    const { status } = options[name]!;
    if (
      status !== undefined &&
      (!(Number.isInteger(status) && status >= 200 && status < 300) || (status === 204 && !isWrite(name)))
    )
      throw new DeclarationError(where, `${name} cannot have the status ${status}`, 'Give one from 200 to 299');
    if (!operations.includes(name))
      throw new DeclarationError(where, `${name} has options, but is not in operations`, 'Add it, or remove them');
  }
  if (options.id && operations.includes('list'))
    throw new DeclarationError(where, 'a single record has no list', 'Leave it out of operations');
  if (
    ![undefined, 'PATCH', 'PUT'].includes(options.update?.method) ||
    (options.update?.method === 'PUT' && operations.includes('replace'))
  )
    throw new DeclarationError(where, 'update cannot have this method', 'Use PATCH, or PUT if there is no replace');
  return operations as readonly Operation[];
}

function enabledBulk(
  where: string,
  { bulk = false, id }: ResourceOptions,
  enabled: readonly Operation[],
): readonly BulkOperation[] {
  const possible = bulkNames.filter(
    (name) => !id && bulkOperations[name].singles.every((single) => enabled.includes(single)),
  );
  if (typeof bulk === 'boolean') return bulk ? possible : [];
  if (Array.isArray(bulk) && bulk.every((name: BulkOperation) => possible.includes(name)))
    return bulk as BulkOperation[];
  throw new DeclarationError(
    where,
    'bulk names a write whose single operation it lacks',
    `Choose from ${possible.join(', ')}`,
  );
}

function enabledExport(
  where: string,
  { export: given = false }: ResourceOptions,
  enabled: readonly Operation[],
): ResourceExportOptions | undefined {
  if (given === false) return undefined;
  const options = given === true ? {} : given;
  checkExportOptions(`${where}, export`, options, ['authorize', 'public', 'rateLimit', 'description']);
  if (enabled.includes('list')) return options;
  throw new DeclarationError(where, 'export reads through list, which it lacks', 'Add list, or remove export');
}

function matchedField(where: string, contract: Contract, name: string): Field {
  const field = contract.fields.get(name);
  if (field && !isSecret(field) && !field.readRule && !field.computed && !field.array && field.type !== 'json')
    return field;
  throw new DeclarationError(
    where,
    `upsertBy cannot match by "${name}"`,
    'Name a unique, single field that every caller can read',
  );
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
