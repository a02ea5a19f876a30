/** The supported locale that an `Accept-Language` header prefers. The first locale matches `*` and is the fallback. */
export function chooseLocale(header: string, supported: readonly string[]): string {
  const ranges = header.split(',').map(readRange);
  const refused = ranges.filter(({ quality }) => quality === 0).map(({ tag }) => tag);
  const acceptable = supported.filter((locale) => !refused.some((tag) => isWithin(locale, tag)));

  for (const { tag } of ranges.filter(({ quality }) => quality > 0).sort((a, b) => b.quality - a.quality)) {
    const match =
      tag === '*'
        ? acceptable[0]
        : (supported.find((locale) => locale.toLowerCase() === tag) ?? nearest(tag, acceptable));
    if (match) return match;
  }
  return supported[0]!;
}

function readRange(range: string): { tag: string; quality: number } {
  const [tag = '', ...parameters] = range.split(';').map((part) => part.trim().toLowerCase());
  const weight = parameters.find((parameter) => /^q\s*=/.test(parameter))?.split('=')[1];
  return { tag: tag.replaceAll('_', '-'), quality: weight === undefined ? 1 : Math.min(parseFloat(weight), 1) };
}

/** For `zh-hant-tw`: `zh-Hant`, else `zh`, else any other Chinese. */
function nearest(tag: string, locales: readonly string[]): string | undefined {
  const [broader] = locales.filter((locale) => isWithin(tag, locale)).sort((a, b) => b.length - a.length);
  return (
    broader ??
    locales.find((locale) => isWithin(locale, tag)) ??
    locales.find((locale) => isWithin(locale, tag.split('-', 1)[0]!))
  );
}

function isWithin(tag: string, range: string): boolean {
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase());
}
