/** The query string of the hand-written endpoints, which trust their input. */
export interface Asked {
  readonly genre: string;
  readonly year: string;
  readonly author: string;
  readonly stars: string;
  readonly page: string;
}

export const LIMIT = 20;

export function offsetOf({ page }: Asked): number {
  return (Number(page) - 1) * LIMIT;
}

export function envelope(asked: Asked, rows: readonly unknown[], total?: number) {
  const place = { page: Number(asked.page), page_size: LIMIT };
  if (total === undefined)
    return { data: rows.slice(0, LIMIT), pagination: { ...place, has_more: rows.length > LIMIT } };
  return {
    data: rows,
    pagination: { ...place, has_more: offsetOf(asked) + LIMIT < total, total, total_pages: Math.ceil(total / LIMIT) },
  };
}
