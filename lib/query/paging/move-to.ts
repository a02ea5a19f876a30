import type { SortKey } from '../fields/contract';
import { Invalid } from '../values/invalid';
import { decodeCursor } from './cursor';
import type { Strategy } from './paginate-options';
import type { Paginator, Paging } from './paginator';

/**
 * The paginator for a page, an offset or a cursor, which also chooses the strategy. Without any, it starts `strategy`.
 */
export function moveTo(
  paging: Paging,
  limit: number,
  strategy: Strategy,
  keys: readonly SortKey[],
  secrets: readonly string[],
): Paginator | Invalid {
  const { page, offset, cursor } = paging;
  if (page !== undefined) return { strategy: 'page', limit, page, offset: (page - 1) * limit };
  if (offset !== undefined) return { strategy: 'offset', limit, offset };
  if (cursor !== undefined) {
    const decoded = decodeCursor(cursor, keys, secrets);
    return decoded instanceof Invalid ? decoded : { strategy: 'cursor', limit, offset: 0, cursor, ...decoded };
  }
  return start('cursor' in paging ? 'cursor' : strategy, limit);
}

export function start(strategy: Strategy, limit: number): Paginator {
  if (strategy === 'cursor')
    return { strategy, limit, offset: 0, cursor: undefined, position: undefined, backward: false };
  return strategy === 'page' ? { strategy, limit, offset: 0, page: 1 } : { strategy, limit, offset: 0 };
}
