/** JSON with each number as its text, since a float would round a bigint or a decimal. `undefined` if it is not JSON. */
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
