import { decodeText } from './decode-text';
import { charsetOf, FORM_TYPE } from './media-type';
import { parseForm, unescapeBytes } from './parse-form';
import { parseJson } from './parse-json';

/** Reads a JSON or URL-encoded body. */
export function parseBody(bytes: Buffer, contentType: string): object {
  const charset = charsetOf(contentType);
  if (!FORM_TYPE.test(contentType)) return parseJson(decodeText(bytes, charset));

  const text = bytes.toString('latin1');
  const marked = text.startsWith('\xEF\xBB\xBF');
  return parseForm(marked ? text.slice(3) : text, 'form', (encoded) =>
    decodeText(unescapeBytes(encoded), marked ? undefined : charset),
  );
}
