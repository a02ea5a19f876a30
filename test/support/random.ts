export const seed = Number(process.env.SEED ?? 20261220);
export const runs = Number(process.env.RUNS ?? 1);

/** Choices that are the same for the same seed. */
export function randomFrom(start: number) {
  let state = start;
  function below(bound: number): number {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * bound);
  }
  const pick = <T>(...choices: readonly T[]): T => choices[below(choices.length)]!;
  const some = <T>(choices: readonly T[], most = 2): T[] => [
    ...new Set(times(below(most + 1), () => pick(...choices))),
  ];
  return { below, pick, some };
}

export type Random = ReturnType<typeof randomFrom>;

export const times = <T>(count: number, make: (at: number) => T): T[] =>
  Array.from({ length: count }, (_, at) => make(at));
