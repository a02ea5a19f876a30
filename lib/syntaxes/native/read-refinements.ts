import type { Issue } from '../../query/errors/errors';
import type { Contract } from '../../query/fields/contract';
import { Invalid } from '../../query/values/invalid';
import { refinable } from '../check/check-refinements';
import { splitBrackets, type QueryParameter } from '../query-string';
import type { ListDefinition } from '../syntax';
import type { RefinementTerms, Sent } from '../terms';
import { readSorts } from './native-sorts';
import { parseExpressions } from './parse-expression';

const keys = ['filter', 'order_by', 'limit'] as const;
type Key = (typeof keys)[number];

/** Whether a parameter is one like `comments[limit]`. It is so only for a relation that has `refine`. */
export function isRefinement(contract: Contract, name: string): boolean {
  if (!name.endsWith(']')) return false;
  const [path, key] = splitBrackets(name);
  return keys.includes(key as Key) && refinable(contract, path) !== undefined;
}

export function readRefinements(
  parameters: readonly QueryParameter[],
  { contract, settings }: ListDefinition,
  issues: Issue[],
): RefinementTerms[] {
  const byPath = new Map<string, Partial<Record<Key, Sent<string[]>>>>();
  for (const { name, value } of parameters) {
    if (value.trim() === '') continue;
    const [path, key, item = '', deeper] = splitBrackets(name);
    const property = `${path}[${key}]`;
    if (deeper !== undefined || !/^\d*$/.test(item)) {
      issues.push(new Invalid('invalid_syntax', `takes no further brackets: write ${property}=…`).at(property));
      continue;
    }
    const sent = byPath.get(path) ?? {};
    (sent[key as Key] ??= { property, value: [] }).value.push(value);
    byPath.set(path, sent);
  }

  return [...byPath].map(([path, { filter, order_by: order, limit }]) => ({
    path,
    property: (filter ?? order ?? limit)!.property,
    filters: filter && parseExpressions(filter, settings, issues),
    order: order && { ...order, value: readSorts(refinable(contract, path)!.at(-1)!.target, order.value) },
    limit: limit && { ...limit, value: limit.value.at(-1)! },
  }));
}
