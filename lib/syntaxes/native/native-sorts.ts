import type { Contract } from '../../query/fields/contract';
import { firstDirection, parseSort, type Sort } from '../../query/paging/order';

/** Parses `order_by`. An item without a sign has its sort's declared direction. A space is an unescaped `+`. */
export function readSorts(contract: Contract, values: readonly string[]): Sort[] {
  const items = values.flatMap((value) => value.split(',')).filter((item) => item.trim() !== '');
  return items.map((item) => {
    const sort = parseSort(item);
    return /^( |\s*[+-])/.test(item) ? sort : { ...sort, direction: firstDirection(contract, sort.field) };
  });
}

/** One item of `order_by`. */
export function spellSort(contract: Contract, { field, direction }: Sort): string {
  if (direction === 'desc') return `-${field}`;
  return firstDirection(contract, field) === 'desc' ? `+${field}` : field;
}
