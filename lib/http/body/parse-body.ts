import { decodeText } from './decode-text';
import { charsetOf, FORM_TYPE } from './media-type';
import { parseForm, unescapeBytes } from './parse-form';
import { parseJson } from './parse-json';

/** Reads a JSON or URL-encoded body. */
export function parseBody(bytes: Buffer, contentType: string): object {
  if (!FORM_TYPE.test(contentType)) return parseJson(decodeText(bytes, charsetOf(contentType)));
  const { text, decode } = formOf(bytes, contentType);
  return parseForm(text, 'form', decode);
}

/** Converts a form in any charset to a query string, keeping the order of its fields and any repeats. */
export function formAsQueryString(bytes: Buffer, contentType: string): string {
  const { text, decode } = formOf(bytes, contentType);
  // A line break at the end comes from the file that the form was kept in.
  return text
    .replace(/\r?\n$/, '')
    .replace(/[^&=]+/g, (part) => (/[%\x80-\xff]/.test(part) ? encodeURIComponent(decode(part)) : part));
}

function formOf(bytes: Buffer, contentType: string): { text: string; decode: (encoded: string) => string } {
  const text = bytes.toString('latin1');
  const marked = text.startsWith('\xEF\xBB\xBF');
  const charset = marked ? undefined : charsetOf(contentType);
  return { text: marked ? text.slice(3) : text, decode: (encoded) => decodeText(unescapeBytes(encoded), charset) };
}
