import { outputRulesOf } from '../platform/class-transformer/rules';
import { DeclarationError } from '../query/errors/errors';
import {
  modes,
  type Class,
  type Constraint,
  type Contract,
  type Derivation,
  type Field,
} from '../query/fields/contract';
import { valueTypes } from '../query/values/value-type';
import { buildDerivation, checkDerivationOptions, fieldRules } from './build-derivation';
import { ofKind } from './declarations';
import { inferType, subtypesOf } from './infer-type';
import { knownPart, withLazy } from './lazy';
import type { FieldOptions } from './options/field-options';
import { isDeclared, type Property } from './properties';

type Facts = Omit<Field, 'nested' | 'children' | 'derivation'>;
type Paths = NonNullable<FieldOptions['paths']>;

/** A subclass's options add to its parent's, so `hidden` is never lost by accident. */
export function fieldOptions(property: Property): FieldOptions {
  return ofKind(property.declarations, 'field').reduce<FieldOptions>(
    (merged, { options }) => ({ ...merged, ...options }),
    {},
  );
}

export function buildField(property: Property, contractOf: (dto: Class) => Contract): Field {
  const { dto, name, rules, swagger, omitted } = property;
  const options = fieldOptions(property);
  const implied = options.count ? 'integer' : options.exists && 'boolean';
  const { type, members, nested, array, holdsDate } = inferType(
    property,
    implied ? { type: implied, ...options } : options,
  );
  const mayBeNull = rules.some((rule) => rule.name === 'isOptional');
  const flag = (option: string) => swagger?.[option] as boolean | undefined;

  const output = outputRulesOf(dto, name);
  const readOnly =
    Boolean(options.computed ?? implied) ||
    (options.readOnly ?? flag('readOnly') ?? (options.virtual === true && !options.writeOnly));
  // A field that class-transformer withholds is write-only, or hidden if requests cannot set it either.
  const withheld = output.withheldBy && (readOnly || output.excludedFromInput ? 'hidden' : 'writeOnly');

  const facts: Facts = {
    name,
    from: (options.from ?? name).split('.'),
    parent: undefined,
    type: type ?? 'json',
    members,
    scale: options.scale,
    array,
    subtypes: () => subtypesOf(property).map(contractOf),
    nullable: options.nullable ?? flag('nullable') ?? mayBeNull,
    optional:
      options.optional ?? (flag('required') === false || rules.some((rule) => rule.type === 'conditionalValidation')),
    hidden: omitted || withheld === 'hidden' || (options.hidden ?? false),
    readOnly,
    statedReadOnly: options.readOnly,
    writeOnly: withheld === 'writeOnly' || (options.writeOnly ?? flag('writeOnly') ?? false),
    outputTransform: output.transform,
    modes: options.modes ?? modes,
    computed: typeof options.computed === 'function' ? undefined : options.computed,
    ...fieldRules(`${dto.name}.${name}`, options),
    escapeHtml: options.escapeHtml ?? false,
    holdsDate,
    typed: type !== undefined || options.paths !== undefined,
    declared: isDeclared(property),
    description: options.description ?? (swagger?.['description'] as string | undefined),
    constraints: rules.flatMap(({ name, constraints, each }): Constraint | [] =>
      name ? { name, values: constraints ?? [], each } : [],
    ),
    swagger,
  };
  checkOptions(`${dto.name}.${name}`, facts, options);
  checkDerivationOptions(`${dto.name}.${name}`, options);
  return assemble(
    facts,
    () => nested && contractOf(nested),
    (parent) => pathFields(parent, options.paths ?? {}),
    () => buildDerivation(contractOf(dto), name, options),
  );
}

function checkOptions(where: string, field: Facts, { scale, paths }: FieldOptions): void {
  const fail = (problem: string, fix: string) => new DeclarationError(where, problem, fix);
  if (field.readOnly && field.writeOnly)
    throw fail('it is both read-only and write-only', 'Keep one, or make it hidden');
  if (field.modes.some((mode) => !modes.includes(mode)))
    throw fail('it has an unknown mode', `Use ${modes.join(', ')}`);
  if (scale !== undefined && (field.type !== 'decimal' || !Number.isInteger(scale) || scale < 0)) {
    throw fail('scale is a whole number of digits of a decimal', "Add type: 'decimal', or correct the scale");
  }
  if (paths && (field.type !== 'json' || field.array)) throw fail('only a JSON object has paths', "Add type: 'json'");
  for (const [path, type] of Object.entries(paths ?? {})) {
    const item = [type].flat()[0]!;
    if (!valueTypes.includes(item) || item === 'enum')
      throw fail(`the path "${path}" has the type "${item}"`, 'Use a value type; an enum needs a nested DTO');
  }
}

function assemble(
  facts: Facts,
  nested: () => Contract | undefined,
  paths: (parent: Field) => Field[],
  derivation: () => Derivation | undefined = () => undefined,
): Field {
  const field: Field = withLazy(facts, {
    derivation,
    nested,
    children() {
      const inner =
        field.nested && !facts.array
          ? [...field.nested.fields.values()].map((child) => placedIn(field, child))
          : paths(field);
      return new Map(inner.map((child) => [child.name, child]));
    },
  });
  return field;
}

function placedIn(parent: Field, child: Field): Field {
  const facts = {
    // Spreading the field itself would compute its children, which never ends for a DTO that holds itself.
    ...knownPart<Facts>(child),
    parent,
    from: [...parent.from, ...child.from.slice(child.parent?.from.length ?? 0)],
    nullable: child.nullable || parent.nullable,
  };
  return assemble(
    facts,
    () => child.nested,
    (placed) => [...child.children.values()].map((inner) => placedIn(placed, inner)),
  );
}

function pathFields(parent: Field, paths: Paths): Field[] {
  const heads = new Set(Object.keys(paths).map((path) => path.split('.')[0]!));
  return [...heads].map((name) => {
    const type = paths[name] ?? 'json';
    const deeper = Object.entries(paths).flatMap(([path, inner]) =>
      path.startsWith(`${name}.`) ? [[path.slice(name.length + 1), inner] as const] : [],
    );
    const facts = {
      ...factsOf(parent),
      name,
      parent,
      from: [...parent.from, name],
      type: [type].flat()[0]!,
      array: Array.isArray(type),
    };
    return assemble(
      facts,
      () => undefined,
      (field) => pathFields(field, Object.fromEntries(deeper)),
    );
  });
}

function factsOf({
  hidden,
  writeOnly,
  readOnly,
  modes,
}: Field): Omit<Facts, 'name' | 'from' | 'parent' | 'type' | 'array'> {
  const unknown = {
    computed: undefined,
    readRule: undefined,
    writeRule: undefined,
    outputTransform: undefined,
    description: undefined,
    swagger: undefined,
    constraints: [],
    subtypes: () => [],
  };
  return {
    hidden,
    writeOnly,
    readOnly,
    modes,
    nullable: true,
    optional: true,
    escapeHtml: false,
    holdsDate: false,
    typed: true,
    declared: true,
    ...unknown,
  };
}
