import type { PageLinks } from '../query/paging/page';

// Proxies refuse responses whose headers exceed 4 or 8 KB, and Node's client does so at 16 KB.
const COMFORTABLE = 3000;
const LARGEST = 15_000;

/**
 * The `Link` header, if any. If it would be too long, links are dropped in the order `last`, `first`, `prev`, `next`.
 */
export function linkHeader(links: PageLinks): Record<string, string> {
  let text = '';
  for (const relation in links) {
    const url = links[relation as keyof PageLinks];
    if (url !== undefined) text += `${text && ', '}<${url}>; rel="${relation}"`;
  }
  const spare = text.length > COMFORTABLE && (['last', 'first', 'prev'] as const).find((relation) => links[relation]);
  if (spare) return linkHeader({ ...links, [spare]: undefined });
  return text === '' || text.length > LARGEST ? {} : { Link: text };
}
