import type { Condition, Rule } from '../../contract/rules/rule';
import type { InputTransform } from '../../platform/class-transformer/rules';
import type { Class, Field } from '../../query/fields/contract';

export type Instance = Record<string, unknown>;

/** All that validating one DTO takes, worked out once. */
export interface ObjectPlan {
  readonly dto: Class;
  readonly name: string;
  readonly fields: readonly FieldPlan[];
  /** The keys that a body may have. It is set only if unknown keys are errors. */
  readonly knownKeys: ReadonlySet<string> | undefined;
  create(): Instance;
}

export interface FieldPlan {
  readonly field: Field;
  readonly name: string;
  /** The name in the request, which `@Expose` may change. */
  readonly key: string;
  readonly required: boolean;
  readonly nullable: boolean;
  readonly collection: 'array' | 'set' | 'map' | undefined;
  /** Whether the items of the array may be arrays in turn. */
  readonly multidimensional: boolean;
  /** Checks and types one value or item, unless that is a DTO. It gives an `Invalid` for the wrong type. */
  readonly read: (value: unknown, isText: boolean) => unknown;
  readonly nested: NestedPlan | undefined;
  readonly transform: InputTransform | undefined;
  /** `@ValidateIf`: unless all hold, the field is not validated. */
  readonly conditions: readonly Condition[];
  readonly rules: readonly Rule[];
  readonly escapeHtml: boolean;
}

export interface NestedPlan {
  readonly plan: ObjectPlan;
  readonly discriminator:
    { readonly property: string; readonly keep: boolean; readonly plans: ReadonlyMap<unknown, ObjectPlan> } | undefined;
}
