/** At most `size` items that show the first, the last and the current page, with `null` for each gap. */
export function pageList(current: number, last: number, size: number): (number | null)[] {
  const range = (from: number, length: number) => Array.from({ length }, (_, at) => from + at);
  const width = Math.max(size, 5);
  if (last <= width) return range(1, last);

  const middle = width - 4;
  const start = current - Math.floor((middle - 1) / 2);
  if (start <= 3) return [...range(1, width - 2), null, last];
  if (start + middle >= last - 1) return [1, null, ...range(last - width + 3, width - 2)];
  return [1, null, ...range(start, middle), null, last];
}
