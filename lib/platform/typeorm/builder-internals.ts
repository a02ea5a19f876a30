import type { ObjectLiteral, QueryBuilder } from 'typeorm';
import { trickFailed } from '../trick-failed';

type Builder = QueryBuilder<ObjectLiteral>;

interface Patchable {
  expressionMap: Builder['expressionMap'];
  clone: (this: Patchable) => Patchable;
  executeEntitiesAndRawResults?: (this: Patchable, runner: unknown) => unknown;
}

const conversions = ['update', 'delete', 'softDelete', 'restore'];

/** What was done to a builder, for its clones to inherit. */
interface Patch {
  readonly sortExpressions: readonly string[];
  readonly refuse: (method: string) => never;
}

const patches = new WeakMap<object, Patch>();

/**
 * ANDs a condition with the builder's whole WHERE. In its public list of conditions, a later `where` would drop this
 * one and a later `orWhere` would get round it. TypeORM keeps this slot for the ids of a page, which it fills only in
 * the copy that loads rows that have already passed.
 */
export function addOuterCondition({ expressionMap }: Builder, condition: string): void {
  const present: unknown = expressionMap.extraAppendedAndWhereCondition;
  if (typeof present !== 'string') throw trickFailed('TypeORM', 'a query cannot be applied to a builder');
  expressionMap.extraAppendedAndWhereCondition = present ? `(${present}) AND ${condition}` : condition;
}

/**
 * Patches one builder and its clones, in two ways.
 *
 * With a join, `skip` and `take` can sort only by what is selected. Selecting the sort expressions from the start would
 * spoil raw rows and subqueries, so they are selected just while entities are paged.
 *
 * A builder that turns into another kind keeps its conditions, which were compiled for the first kind.
 */
export function patchBuilder(builder: Builder, patch: Patch): void {
  const isPatched = patches.has(builder);
  patches.set(builder, patch);
  if (isPatched) return;

  const target = builder as unknown as Patchable;
  const { clone, executeEntitiesAndRawResults: execute } = target;
  const methods: Record<string, unknown> = {
    clone(this: Patchable) {
      const copy = clone.call(this);
      patchBuilder(copy as unknown as Builder, patches.get(builder)!);
      return copy;
    },
    ...Object.fromEntries(conversions.map((name) => [name, () => patch.refuse(name)])),
  };
  if (execute) {
    methods['executeEntitiesAndRawResults'] = (runner: unknown) =>
      execute.call(withSelectedOrder(target, patches.get(builder)!.sortExpressions), runner);
  }
  for (const [name, value] of Object.entries(methods))
    Object.defineProperty(builder, name, { value, configurable: true, writable: true });
}

function withSelectedOrder(builder: Patchable, expressions: readonly string[]): Patchable {
  const { skip, take, joinAttributes, orderBys, selects } = builder.expressionMap;
  if (!(skip || take) || joinAttributes.length === 0) return builder;

  const aliases = new Map(expressions.filter((key) => key in orderBys).map((key, at) => [key, `apivalk_order${at}`]));
  // A clone would lose the find options, and the builder itself may be running another statement.
  const expressionMap = Object.assign(Object.create(builder.expressionMap) as Builder['expressionMap'], {
    selects: [...selects, ...[...aliases].map(([selection, aliasName]) => ({ selection, aliasName }))],
    orderBys: Object.fromEntries(Object.entries(orderBys).map(([key, way]) => [aliases.get(key) ?? key, way])),
  });
  return Object.assign(Object.create(builder) as Patchable, { expressionMap });
}
