import { contractOf } from '../../contract/contract-of';
import { propertiesOf, reflectedType, type Property } from '../../contract/properties';
import { planConditions, planRules, selectedRules } from '../../contract/rules/plan-rules';
import { inputRulesOf } from '../../platform/class-transformer/rules';
import type { ValidationRule } from '../../platform/class-validator/rules';
import type { Class, Contract, Field } from '../../query/fields/contract';
import { acceptsField } from '../accepts-field';
import type { FieldPlan, Instance, NestedPlan, ObjectPlan } from './plan';
import { hasOurDecorators, isStripped, planPresence } from './plan-presence';
import type { PlanSettings } from './plan-settings';
import { planValue } from './plan-value';

type Transformer = ReturnType<typeof inputRulesOf>;

export function planDto(root: Class, settings: PlanSettings): ObjectPlan {
  const { mode, timeZone, transformOptions = {} } = settings;
  const nestedPlans = { kept: new Map<Class, ObjectPlan>(), escaped: new Map<Class, ObjectPlan>() };

  function planObject(contract: Contract, isRoot: boolean, escaped: boolean): ObjectPlan {
    const { dto, name } = contract;
    const plans = nestedPlans[escaped ? 'escaped' : 'kept'];
    if (plans.has(dto)) return plans.get(dto)!;

    // A nested object is always sent whole.
    const partial = isRoot && mode === 'update';
    const create = partial
      ? () => Object.create(dto.prototype as object) as Instance
      : () => new (dto as new () => Instance)();
    const fields: FieldPlan[] = [];
    const keys = new Set(contract.relations.keys());
    const plan = { dto, name, fields, knownKeys: settings.forbidNonWhitelisted ? keys : undefined, create };
    // A DTO may contain itself.
    if (!isRoot) plans.set(dto, plan);

    const rules = selectedRules(dto, settings);
    for (const property of propertiesOf(dto).properties) {
      const field = contract.fields.get(property.name);
      const transformer = inputRulesOf(dto, property.name, transformOptions);
      const selected = rules.filter(({ propertyName }) => propertyName === property.name);
      if (!field || field.hidden || transformer.excluded || isStripped(property, selected, settings)) continue;
      keys.add(transformer.key);
      if (!acceptsField(contract, field, mode, isRoot) || isComputed(dto, field.name)) continue;

      const { required, nullable } = planPresence(property, selected, settings);
      const planned = planField(field, property, selected, transformer, escaped || field.escapeHtml);
      // A relation that a body leaves out stays as it is.
      const isKept = field.derivation?.kind === 'related' && (field.array || mode !== 'create');
      fields.push({ ...planned, required: required && !partial && !isKept, nullable });
    }
    return plan;
  }

  function planField(
    field: Field,
    property: Property,
    selected: ValidationRule[],
    transformer: Transformer,
    escaped: boolean,
  ) {
    const reflected = reflectedType(property);
    const ours = hasOurDecorators(property);
    const rules = planRules(selected, ours && (field.type === 'bigint' || field.type === 'decimal'));
    return {
      field,
      name: field.name,
      key: transformer.key,
      collection: collectionOf(field, reflected),
      multidimensional: rules.some(({ name, each }) => name === 'isArray' && each),
      read: planValue(field, {
        reflected,
        target: transformer.target,
        rules,
        leftToRules: !ours && rules.length > 0,
        timeZone,
      }),
      nested: planNested(field, transformer, escaped),
      transform: transformer.transform,
      conditions: planConditions(selected),
      rules,
      escapeHtml: escaped && (field.type === 'string' || field.type === 'json'),
    };
  }

  function planNested({ nested }: Field, { typeOptions }: Transformer, escaped: boolean): NestedPlan | undefined {
    const { discriminator, keepDiscriminatorProperty: keep = false } = typeOptions ?? {};
    const subtypes = discriminator?.subTypes.map(
      ({ name, value }) => [name, planObject(contractOf(value), false, escaped)] as const,
    );
    // A class without fields, such as an ObjectId, is no DTO. Building one would lose the value.
    const plan = subtypes?.[0]?.[1] ?? (nested?.fields.size ? planObject(nested, false, escaped) : undefined);
    return (
      plan && {
        plan,
        discriminator: discriminator && { property: discriminator.property, keep, plans: new Map(subtypes) },
      }
    );
  }

  return planObject(contractOf(root), true, settings.escapeHtml ?? false);
}

function collectionOf({ array }: Field, reflected: unknown): FieldPlan['collection'] {
  if (reflected === Set) return 'set';
  if (reflected === Map) return 'map';
  return array ? 'array' : undefined;
}

/** A getter without a setter, or a method. */
function isComputed(dto: Class, name: string): boolean {
  for (let owner = dto.prototype as object | null; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, name);
    if (descriptor) return descriptor.set === undefined;
  }
  return false;
}
