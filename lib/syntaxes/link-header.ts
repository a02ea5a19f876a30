import type { PageLinks } from '../query/page';

// Proxies refuse answers whose headers pass 4 or 8 KB, and Node's client does so at 16 KB.
const COMFORTABLE = 3000;
const LARGEST = 15_000;

/** The `Link` header, if any. With a very long URL the less needed links give way, `next` last of all. */
export function linkHeader(links: PageLinks): Record<string, string> {
  let entries = Object.entries(links).map(([relation, url]) => ({ relation, text: `<${url}>; rel="${relation}"` }));
  const length = () => entries.reduce((sum, { text }) => sum + text.length + 2, 0);
  for (const relation of ['last', 'first', 'prev', 'next']) {
    if (length() <= (relation === 'next' ? LARGEST : COMFORTABLE)) break;
    entries = entries.filter((entry) => entry.relation !== relation);
  }
  return entries.length > 0 ? { Link: entries.map(({ text }) => text).join(', ') } : {};
}
