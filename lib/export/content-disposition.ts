/** Separators of paths, what Windows forbids, and invisible characters, which can disguise an extension. */
const UNSAFE = /[\\/:*?"<>|\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]+/gu;

/** File systems take 255 bytes, and a character may need four. */
const MOST_CHARACTERS = 60;

/** The header that makes a response a download (RFC 6266). The name may hold users' text. */
export function contentDisposition(name: string, extension: string): string {
  const safe = name.replace(UNSAFE, '_').replace(/^[.\s]+/, '');
  const file = `${[...safe].slice(0, MOST_CHARACTERS).join('') || 'export'}.${extension}`;
  const ascii = file.replace(/[^\w .,()+-]/gu, '_');
  if (ascii === file) return `attachment; filename="${file}"`;
  const encoded = encodeURIComponent(file).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`;
}
