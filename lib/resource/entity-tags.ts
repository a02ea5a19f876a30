/** The versions that `If-Match` allows, or `undefined` if any version will do. */
export function versionsToMatch(header: string | undefined): string[] | undefined {
  return header === undefined || header.trim() === '*' ? undefined : tagsIn(header);
}

/** Whether `If-None-Match` names a version. */
export function isCached(header: string | undefined, version: string): boolean {
  return header !== undefined && (header.trim() === '*' || tagsIn(header).includes(version));
}

/**
 * A proxy that compresses a response makes its tag weak, or adds the encoding to it. Our tags stand for the row and not
 * for the bytes, so they still count.
 */
function tagsIn(header: string): string[] {
  const tags = [...header.matchAll(/"([^"]*)"/g)].map(([, tag]) => tag!);
  return [...new Set(tags.flatMap((tag) => [tag, tag.replace(/-(gzip|br|zstd|deflate)$/, '')]))];
}
