/** The conformance cases that a layer cannot pass, and why. `on` is a layer's name, perhaps followed by an engine. */
const skipped: { readonly on: string; readonly test: string; readonly reason: string }[] = [
  ...['name as "xxxxxxxxxxxxxxxxxxxxx"', 'legs as 40000', 'price as "100000000"', 'price as "1.005"'].map((value) => ({
    on: 'prisma sqlite',
    test: `answers 422 for ${value}`,
    reason: 'a Prisma schema declares no sizes on SQLite',
  })),
  { on: 'prisma sqlite', test: 'read back as they were given', reason: 'a Decimal has no scale on SQLite' },
  {
    on: 'prisma sqlite',
    test: 'keep their microseconds, and honour an offset',
    reason: 'Prisma stores milliseconds on SQLite',
  },
  ...['drizzle', 'drizzle-postgres.js', 'prisma'].map((on) => ({
    on,
    test: 'takes no more from the database than it needs',
    reason: "the ORM's logger sees no results",
  })),
];

/** `it`, for a case that is in the list above. Where it is skipped, the report shows the reason. */
export function itUnlessSkipped(kind: string, engine: string, test: string, body: () => unknown): void {
  const skip = skipped.find((each) => each.test === test && [kind, `${kind} ${engine}`].includes(each.on));
  if (skip) it.skip(`${test} (${skip.reason})`, () => {});
  else it(test, body as () => Promise<void>);
}
