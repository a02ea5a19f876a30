import { quantile } from './contender';

const ROUNDS = Number(process.env['ROUNDS'] ?? 7);
const WARM_UP = Math.ceil(ROUNDS / 2);

/** Runs the entries in turn, starting with another in each round. Gives each one's median of every figure. */
export async function interleave<Figures extends object>(
  entries: readonly ((round: number) => Promise<Figures>)[],
): Promise<Figures[]> {
  const samples = entries.map((): Figures[] => []);
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const at = (round + turn) % entries.length;
      const figures = await entries[at]!(round);
      if (round >= WARM_UP) samples[at]!.push(figures);
    }
  }
  return samples.map((all) => {
    const names = Object.keys(all[0]!) as (keyof Figures)[];
    return Object.fromEntries(
      names.map((name) => [
        name,
        quantile(
          all.map((figures) => figures[name] as number),
          0.5,
        ),
      ]),
    ) as Figures;
  });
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
