import { quantile } from './contender';

export function countFromEnvironment(name: string): number | undefined {
  const text = process.env[name];
  if (text && !/^[1-9]\d*$/.test(text)) throw new Error(`${name} must be a whole number above 0`);
  return text ? Number(text) : undefined;
}

export const ROUNDS = countFromEnvironment('ROUNDS');

/** One entry's figures, round by round. */
export class Rounds<Name extends string> {
  constructor(private readonly samples: readonly Record<Name, number>[]) {}

  median(name: Name): number {
    return quantile(
      this.samples.map((sample) => sample[name]),
      0.5,
    );
  }

  /** The median of each round's own ratio. A shared machine's speed drifts, but little within one round. */
  over(other: Rounds<Name>, name: Name): number {
    return quantile(
      this.samples.map((sample, round) => sample[name] / other.samples[round]![name]),
      0.5,
    );
  }
}

/** Runs the entries in turn, starting with another in each round. */
export async function interleave<Name extends string>(
  entries: readonly ((round: number) => Promise<Record<Name, number>>)[],
  { rounds = ROUNDS ?? 31, warmUp = Math.ceil(rounds / 3) }: { rounds?: number; warmUp?: number } = {},
): Promise<Rounds<Name>[]> {
  const samples = entries.map((): Record<Name, number>[] => []);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const at = (round + turn) % entries.length;
      const figures = await entries[at]!(round);
      if (round >= warmUp) samples[at]!.push(figures);
    }
  }
  return samples.map((all) => new Rounds(all));
}

/** Whole numbers below a bound, the same for the same seed. */
export function randomInts(seed: number): (bound: number) => number {
  let state = (seed + 1) * 2654435761;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export function printTable(title: string, head: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = head.map((name, at) => Math.max(name.length, ...rows.map((row) => row[at]!.length)));
  const line = (cells: readonly string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at]!)).join(' | ')} |`;
  console.log(
    [`\n## ${title}\n`, line(head), line(widths.map((width) => '-'.repeat(width))), ...rows.map(line)].join('\n'),
  );
}
