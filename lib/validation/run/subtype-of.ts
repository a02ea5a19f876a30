import type { NestedPlan, ObjectPlan } from '../plan/plan';

/** The plan of the discriminated subtype that an instance was built as. */
export function subtypeOf({ discriminator }: NestedPlan, instance: unknown): ObjectPlan | undefined {
  return [...(discriminator?.plans.values() ?? [])].find(({ dto }) => instance?.constructor === dto);
}
