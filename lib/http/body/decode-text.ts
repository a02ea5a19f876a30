import { TextDecoder } from 'node:util';
import { RequestError } from '../../query/errors/errors';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** What Windows-1252 has at 0x80 to 0x9F. Some versions of Node decode these bytes as control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** Decodes by the byte-order mark, else the declared charset, else as UTF-8. No byte is ever replaced or guessed at. */
export function decodeText(bytes: Uint8Array, charset: string | undefined): string {
  const decoder = decoderFor(markedCharset(bytes) ?? charset);
  try {
    const text = decoder.decode(bytes);
    if (decoder.encoding !== 'windows-1252') return text;
    return text.replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]!);
  } catch {
    const name = decoder.encoding.toUpperCase();
    throw new RequestError(400, `The body is not valid ${name}. Send UTF-8, or name its charset in Content-Type`);
  }
}

function markedCharset([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? 'utf-32le' : 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return 'utf-32be';
  return undefined;
}

function decoderFor(charset: string | undefined): TextDecoder {
  if (charset === undefined || /^utf-?8$/i.test(charset)) return utf8;
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw new RequestError(415, `The charset "${charset}" is not supported. Send UTF-8`);
  }
}
