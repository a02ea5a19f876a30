import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field, Filter } from '../query/fields/contract';
import { findField, isSecret, nameOf } from '../query/fields/field-path';
import { valueTypes } from '../query/values/value-type';
import { buildFilterRules } from './build-filter-rules';
import { ofKind, type RecordedDeclaration } from './declarations';
import { ignoresAccents } from './ignores-accents';
import { membersOf } from './infer-type';
import { leavesOf, nestedFields } from './nested-fields';
import type { ClassFilterOptions } from './options/filter-options';
import type { Property } from './properties';

type Options = Partial<ClassFilterOptions>;

export function buildFilters(
  contract: Contract,
  properties: readonly Property[],
  onClass: readonly RecordedDeclaration[],
): Map<string, Filter> {
  const filters = new Map<string, Filter>();
  const owners = new Map<string, unknown>();
  const add = (filter: Filter, options: Options, owner: unknown) => {
    const where = `${contract.name}.${filter.name}`;
    if (owners.get(filter.name) === owner)
      throw new DeclarationError(where, 'two filters have this name', 'Give one another with @ApiFilter({ name })');
    if (
      !/^[^[\]\s(),"]+$/.test(filter.name) ||
      (filter.name.includes('.') && contract.relations.has(filter.name.split('.')[0]!))
    ) {
      throw new DeclarationError(
        where,
        'a filter cannot have this name',
        'Choose one that is no path into a relation, without spaces, brackets, commas or quotes',
      );
    }
    owners.set(filter.name, owner);
    filters.set(filter.name, Object.freeze({ ...filter, ...valueOptions(where, contract, filter, options) }));
  };

  for (const { field, declarations } of nestedFields(contract, properties)) {
    for (const { options, owner } of ofKind(declarations, 'filter')) {
      if (options.fields ?? options.where ?? options.apply) {
        throw new DeclarationError(
          `${contract.name}.${field.name}`,
          'a filter with fields, where or apply belongs to the class',
          'Move it above the class',
        );
      }
      const prefix = field.parent ? `${nameOf({ relations: [], field: field.parent })}.` : '';
      const name = prefix + (options.name ?? field.name);
      const paths = leavesOf(field);
      // On a JSON field these options are for its paths.
      const forPaths = { operators: undefined, facet: false, accents: undefined };
      if (paths.length > 0 && options.required) {
        const fix =
          "Put it on a filter of the class, as in @ApiFilter({ name, fields: ['meta.path'], required: true })";
        throw new DeclarationError(
          `${contract.name}.${name}`,
          'required does not say which of its paths is meant',
          fix,
        );
      }
      const own = paths.length > 0 ? { ...options, ...forPaths } : options;
      add(ofField(field, name, own), own, owner);
      for (const path of paths) {
        const rest = nameOf({ relations: [], field: path }).slice((prefix + field.name).length);
        const fitting = fittingPath(path, options);
        add(ofField(path, name + rest, fitting), fitting, owner);
      }
    }
  }
  for (const { options, owner } of ofKind(onClass, 'filter')) {
    const filter = ofClass(contract, options, properties);
    if (filter) add(filter, options, owner);
  }
  return filters;
}

/** The paths of one JSON field have different types, and each takes the options that fit its own. */
function fittingPath({ type, array }: Field, options: Options): Options {
  return {
    ...options,
    facet: options.facet && !array && !['json', 'byte', 'binary'].includes(type),
    accents: type === 'string' && !array ? options.accents : undefined,
  };
}

function valueOptions(where: string, contract: Contract, filter: Filter, { accents, required, validate }: Options) {
  const fail = (problem: string, fix: string) => new DeclarationError(where, problem, fix);
  if (accents && filter.targets.length === 0)
    throw fail('a callback makes its own condition, so accents cannot be ignored', 'Remove accents, or use fields');
  if (required && filter.hidden) throw fail('no client can send a hidden filter', 'Remove required or hidden');
  if (required && filter.operators?.every((operator) => operator === 'ne' || operator === 'nin'))
    throw fail('a negation does not satisfy a required filter', 'Allow another operator, or remove required');
  return {
    ignoresAccents: ignoresAccents(where, accents, filter.shape),
    required: required ?? false,
    rules: buildFilterRules(where, contract, filter.targets, validate),
  };
}

function ofField(field: Field, name: string, options: Options): Filter {
  return {
    ...common(name, options),
    shape: field,
    targets: [{ relations: [], field }],
    description: options.description ?? field.description,
  };
}

function common(name: string, options: Options) {
  const { operators, match = 'any', exactCase = false, hidden = false, facet = false, description } = options;
  return { name, operators, match, exactCase, hidden, facet, description, where: undefined, apply: undefined };
}

function ofClass(contract: Contract, options: Options, properties: readonly Property[]): Filter | undefined {
  const { name, fields, where, apply } = options;
  const fail = (problem: string, fix: string) =>
    new DeclarationError(`${contract.name}.${name ?? '@ApiFilter'}`, problem, fix);
  if (!name || [fields?.length, where, apply].filter(Boolean).length !== 1) {
    throw fail('a filter on the class is incomplete', 'Give it a name, and one of fields, where and apply');
  }

  if (fields) {
    if (properties.some((property) => property.omitted && fields.some((path) => path.split('.')[0] === property.name)))
      return undefined;
    const targets = fields.map((path) => {
      const target = findField(contract, path);
      if (!target) throw fail(`"${path}" is no field`, 'Correct the name, or declare it with @ApiField');
      if (isSecret(target.field) && !options.hidden)
        throw fail(`filtering would reveal "${path}"`, 'Leave out hidden and write-only fields');
      return target;
    });
    const shape = targets[0]!.field;
    if (
      targets.some(
        ({ field }) =>
          field.type !== shape.type || field.array !== shape.array || String(field.members) !== String(shape.members),
      )
    ) {
      throw fail('its fields have different types', 'Use fields of one type, or a where callback');
    }
    return { ...common(name, options), shape, targets };
  }

  const fixed = typeof where === 'object';
  const type = fixed ? 'boolean' : options.enum ? 'enum' : [options.type ?? 'string'].flat()[0]!;
  if (!valueTypes.includes(type) || type === 'json' || (type === 'enum' && !options.enum))
    throw fail(`its value cannot have the type "${type}"`, 'Use a value type, or list the members in enum');
  if (options.operators) throw fail('a callback takes a value, not an operator', 'Remove operators');
  return {
    ...common(name, options),
    shape: { type, members: options.enum && (membersOf(options.enum) as string[]), array: false },
    operators: [Array.isArray(options.type) ? 'in' : 'eq'],
    targets: [],
    where: fixed ? (on: boolean) => (on ? where : { not: where }) : where,
    apply,
  };
}
