/** The versions that `If-Match` allows, or nothing for any. A weak tag never matches. */
export function versionsToMatch(header: string | undefined): string[] | undefined {
  if (header === undefined || header.trim() === '*') return undefined;
  return tagsIn(header).flatMap((tag) => (tag.weak ? [] : tag.version));
}

/** Whether `If-None-Match` names a version. */
export function isCached(header: string | undefined, version: string): boolean {
  return header !== undefined && (header.trim() === '*' || tagsIn(header).some((tag) => tag.version === version));
}

function tagsIn(header: string): { weak: boolean; version: string }[] {
  return [...header.matchAll(/(W\/)?"([^"]*)"/g)].map(([, weak, version]) => ({
    weak: Boolean(weak),
    version: version!,
  }));
}
