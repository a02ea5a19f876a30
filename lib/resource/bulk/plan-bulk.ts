import { once } from '../../contract/lazy';
import { DeclarationError } from '../../query/errors/errors';
import type { Field } from '../../query/fields/contract';
import type { DeclaredResponse } from '../../responses/plan-returns';
import type { Route } from '../../routes/route';
import { operations } from '../operations';
import { ownDecoratorsOf } from '../resource-parameter';
import type { BodyPlan, BulkPlan, ResourcePlan } from '../resource-plan';
import type { BulkOperation } from './bulk-operations';
import { bulkReader } from './bulk-reader';

/** @param singles the plans of the single operations that the items go through. */
export function planBulk(
  route: Route,
  operation: BulkOperation,
  singles: readonly ResourcePlan[],
  by: readonly Field[] | undefined,
  key: string,
  narrowedBy: DeclaredResponse | undefined,
): BulkPlan {
  for (const single of singles) {
    const isFilled = ({ index }: { index: number }) => index === single.body?.parameter?.index;
    if (ownDecoratorsOf(single.route).every(isFilled) && (single.body || !operations[single.operation].body)) continue;
    const problem = `its items must go through ${single.operation}, which has parameters that only Nest can fill`;
    throw new DeclarationError(
      route.label,
      problem,
      `Read those from context.request, or leave '${operation}' out of bulk`,
    );
  }
  const bodyOf = (name: string) => singles.find((single) => single.operation === name)?.body;
  return { operation, by, key, narrowedBy, bodies: { create: bodyOf('create'), update: bodyOf('update') } };
}

export function bulkBody({ bodies: { create, update }, by }: BulkPlan): BodyPlan {
  return {
    parameter: undefined,
    shape: (update ?? create)!.shape,
    reader: once(() => bulkReader({ create: create?.shape(), update: update?.shape() }, by)),
  };
}
