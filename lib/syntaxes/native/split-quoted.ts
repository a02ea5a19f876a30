/**
 * Splits on commas. Double quotes protect an item, and inside them `""` or `\"` is a quote. An empty item needs quotes.
 */
export function splitList(text: string): string[] {
  if (!text.includes('"')) return text.split(',').filter((item) => item !== '');
  const items: string[] = [];
  for (let at = 0; at < text.length;) {
    const quoted = quotedItem(text, at);
    const comma = text.indexOf(',', quoted?.end ?? at);
    const end = comma < 0 ? text.length : comma;
    if (quoted && text.slice(quoted.end, end).trim() === '') items.push(quoted.value);
    else if (end > at) items.push(text.slice(at, end));
    at = end + 1;
  }
  return items;
}

function quotedItem(text: string, start: number): { value: string; end: number } | undefined {
  let at = start;
  while (text[at] === ' ') at++;
  if (text[at] !== '"') return undefined;
  let value = '';
  for (at++; at < text.length; at++) {
    const pair = text.slice(at, at + 2);
    if (pair === '""' || pair === '\\"' || pair === '\\\\') at++;
    else if (text[at] === '"') return { value, end: at + 1 };
    value += text[at];
  }
  return undefined;
}

/** Splits on white space. Double quotes keep a phrase together. */
export function splitWords(text: string): string[] {
  return [...text.matchAll(/"([^"]*)"|\S+/g)]
    .map(([word, phrase]) => phrase ?? word)
    .filter((word) => word.trim() !== '');
}
