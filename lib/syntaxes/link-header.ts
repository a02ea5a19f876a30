import type { PageLinks } from '../query/paging/page';

// Proxies refuse answers whose headers pass 4 or 8 KB, and Node's client does so at 16 KB.
const COMFORTABLE = 3000;
const LARGEST = 15_000;

/** The `Link` header, if any. With a very long URL the less needed links give way, `next` last of all. */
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
