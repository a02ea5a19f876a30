import type { SortKey } from '../../query/fields/contract';
import { moveTo, start } from '../../query/paging/move-to';
import type { Paginator, Paging } from '../../query/paging/paginator';
import { Invalid } from '../../query/values/invalid';
import { notAMember, parseValue } from '../../query/values/parse-value';
import type { Sent, Terms } from '../terms';
import type { Checker } from './checker';

export function checkPaging(checker: Checker, terms: Terms, keys: readonly SortKey[]): Paginator {
  const { strategy, cursorSecrets } = checker.settings;
  const size = checkLimit(checker, terms) ?? checker.settings.defaultLimit;
  const sent = terms.page ?? terms.offset ?? terms.cursor;
  const paging = sent && checkPlace(checker, terms, size);
  // If the offset is invalid, the end cannot be checked against it.
  const limit = (sent && !paging ? undefined : checkEnd(checker, terms, paging?.offset ?? 0)) ?? size;
  if (!sent || !paging) return start(strategy, limit);

  const paginator = moveTo(paging, limit, strategy, keys, cursorSecrets);
  if (!(paginator instanceof Invalid)) return paginator;
  checker.invalid(sent.property, paginator);
  return start(strategy, limit);
}

function checkPlace(checker: Checker, { page, offset, cursor }: Terms, limit: number): Paging | undefined {
  const sent = page ?? offset;
  if (!sent) return { cursor: cursor!.value.trim() || undefined };
  const value = integer(checker, sent, page?.clamp ? -Infinity : page ? 1 : 0, Infinity);
  if (value === undefined || !checker.within('offset', page ? (value - 1) * limit : value, sent.property))
    return undefined;
  return page ? { page: Math.max(value, 1) } : { offset: value };
}

function checkLimit(checker: Checker, { limit }: Terms): number | undefined {
  if (!limit) return undefined;
  const { maxLimit, pageSizes } = checker.settings;
  const max = limit.max ?? maxLimit;
  if (limit.clamp) {
    const value = integer(checker, limit, -Infinity, Infinity);
    return value === undefined || value < 1 ? undefined : Math.min(value, max);
  }
  const value = integer(checker, limit, 1, max);
  const isAllowed = value === undefined || !pageSizes || limit.max !== undefined || pageSizes.includes(value);
  return isAllowed ? value : checker.invalid(limit.property, notAMember(pageSizes));
}

function checkEnd(checker: Checker, { end }: Terms, offset: number): number | undefined {
  const value = end && integer(checker, end, -Infinity, Infinity);
  if (!end || value === undefined) return undefined;
  const { max = checker.settings.maxLimit } = end;
  const rows = value - offset + Number(end.included);
  if (rows >= 1 && rows <= max) return rows;
  return checker.invalid(
    end.property,
    new Invalid('out_of_range', `must give a page of 1 to ${max} rows, not ${rows}`),
  );
}

export function integer(
  checker: Checker,
  { property, value: text }: Sent<string>,
  least: number,
  most: number,
): number | undefined {
  if (text.trim() === '') return undefined;
  const value = parseValue({ type: 'integer' }, text, 'UTC') as number | Invalid;
  if (value instanceof Invalid) return checker.invalid(property, value);
  if (value >= least && value <= most) return value;
  return checker.invalid(
    property,
    new Invalid('out_of_range', most === Infinity ? `must be at least ${least}` : `must be from ${least} to ${most}`),
  );
}
