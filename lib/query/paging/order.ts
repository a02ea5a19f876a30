import type { Contract, Direction, Relation, SortKey, SortRule } from '../fields/contract';
import { followRelations, nameOf } from '../fields/field-path';

/** One item of `order_by`. */
export interface Sort<Name extends string = string> {
  /** The name of the field or of the declared sort. */
  readonly field: Name;
  readonly direction: Direction;
}

export interface Order {
  /** The sorts that were requested, or the declared default. */
  readonly sorts: readonly Sort[];
  /** Ends with the id, so no two rows tie. */
  readonly keys: readonly SortKey[];
}

export interface ChosenSort {
  readonly relations: readonly Relation[];
  readonly rule: SortRule;
  readonly direction: Direction;
}

const defaults = new WeakMap<Contract, Order>();

export function defaultOrder(contract: Contract): Order {
  let order = defaults.get(contract);
  if (!order) {
    const chosen = [...contract.sorts.values()].flatMap((rule) =>
      rule.default ? { relations: [], rule, direction: rule.default } : [],
    );
    defaults.set(contract, (order = orderOf(contract, chosen)));
  }
  return order;
}

export function orderOf(contract: Contract, chosen: readonly ChosenSort[]): Order {
  const keys: SortKey[] = [];
  const names = new Set<string>();
  const add = (key: SortKey) => {
    const total = contract.id.every((field) => names.has(field.name));
    const name = nameOf(key);
    if (!total && !names.has(name)) keys.push(key);
    names.add(name);
  };

  for (const { relations, rule, direction } of chosen) {
    for (const key of rule[direction])
      add(relations.length > 0 ? { ...key, relations: [...relations, ...key.relations] } : key);
  }
  const descending = keys.at(-1)?.descending ?? false;
  for (const field of contract.id) add({ relations: [], field, descending, nullsFirst: false });

  const sorts = chosen.map(({ relations, rule, direction }) => ({
    field: [...relations, rule].map(({ name }) => name).join('.'),
    direction,
  }));
  return { sorts, keys };
}

/** The direction that a sort has when it is named without one. */
export function firstDirection(root: Contract, name: string): Direction {
  const { contract, rest } = followRelations(root, name);
  return contract.sorts.get(rest)?.direction ?? 'asc';
}

export function reversed(keys: readonly SortKey[]): SortKey[] {
  return keys.map((key) => ({ ...key, descending: !key.descending, nullsFirst: !key.nullsFirst }));
}

/** Splits `-name` into a path and a direction. A space is a `+` that was not escaped. */
export function parseSort(item: string): Sort {
  const text = item.trim();
  return { field: text.replace(/^[+-]/, ''), direction: text.startsWith('-') ? 'desc' : 'asc' };
}
