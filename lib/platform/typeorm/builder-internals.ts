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
 * ANDs a condition with the builder's whole WHERE. In the builder's public list of conditions, a later `where` would
 * drop it and a later `orWhere` would bypass it. TypeORM uses this private slot for the ids of a page, but only in the
 * clone that loads rows that have already matched.
 */
export function addOuterCondition({ expressionMap }: Builder, condition: string): void {
  const present: unknown = expressionMap.extraAppendedAndWhereCondition;
  if (typeof present !== 'string') throw trickFailed('TypeORM', 'a query cannot be applied to a builder');
  expressionMap.extraAppendedAndWhereCondition = present ? `(${present}) AND ${condition}` : condition;
}

/**
 * Patches a builder and its clones, in two ways.
 *
 * With a join, `skip` and `take` can sort only by selected values. Always selecting the sort expressions would change
 * raw rows and subqueries, so they are selected only while entities are paginated.
 *
 * Converting the builder to an update, delete or restore is refused, because it would keep the conditions that were
 * compiled for the original kind of statement.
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
