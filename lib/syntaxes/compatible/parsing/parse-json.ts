/**
 * Parses JSON with each number as text, since a float would round a bigint or a decimal. Returns `undefined` for
 * invalid JSON.
 */
export function parseJson(text: string): unknown {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gi, (token) => (token.startsWith('"') ? token : `"${token}"`)),
  );
}
