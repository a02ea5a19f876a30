/** The conformance cases that a layer cannot pass, and why. `on` is a layer's name, perhaps followed by an engine. */
const skipped: { readonly on: string; readonly test: string; readonly reason: string }[] = [];

/** `it`, for a case that is in the list above. Where it is skipped, the report shows the reason. */
export function itUnlessSkipped(kind: string, engine: string, test: string, body: () => unknown): void {
  const skip = skipped.find((each) => each.test === test && [kind, `${kind} ${engine}`].includes(each.on));
  if (skip) it.skip(`${test} (${skip.reason})`, () => {});
  else it(test, body as () => Promise<void>);
}
