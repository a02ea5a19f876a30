import { parse } from 'qs';
import { RequestError } from '../../query/errors/errors';

const MOST_FIELDS = 1000;
const DEEPEST_NAME = 32;

/** Reads `a=1&b[c]=2&d[0][e]=3`. `decode` turns one name or value into text. */
export function parseForm(text: string, what: string, decode: (encoded: string) => string): Record<string, unknown> {
  if (text.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) {
    throw new RequestError(413, `The ${what} has more than ${MOST_FIELDS} fields`);
  }
  try {
    return parse(text, { decoder: decode, arrayLimit: MOST_FIELDS, depth: DEEPEST_NAME, strictDepth: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RequestError(400, `A name in the ${what} is nested deeper than ${DEEPEST_NAME} levels`);
  }
}

/** Decodes a name or value to bytes. Each unescaped character is one byte, including a `%` that starts no escape. */
export function unescapeBytes(encoded: string): Buffer {
  const unescape = (_escape: string, hex: string) => String.fromCharCode(parseInt(hex, 16));
  return Buffer.from(encoded.replaceAll('+', ' ').replace(/%([\da-f]{2})/gi, unescape), 'latin1');
}
