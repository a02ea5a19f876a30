import { printTable } from '../rounds';
import type { Figures, Result } from './measure';
import { contenderTitles, type ContenderName } from './work';

function cheapestRival({ work, figures }: Result): [ContenderName, Figures] | undefined {
  return [...figures]
    .filter(([name]) => name in work.rivals)
    .sort(([, a], [, b]) => a.median('total') - b.median('total'))[0];
}

/** How many times less CPU ours takes than the cheapest rival, and how many times as many requests it serves. */
export function printRatios(title: string, results: readonly Result[]): void {
  const rows = results.flatMap((result) => {
    const [name, rival] = cheapestRival(result) ?? [];
    if (!name || !rival) return [];
    const ours = [result.figures.get('ours'), result.figures.get('prepared')];
    const ratios = [
      ...ours.map((figures) => figures && rival.over(figures, 'total')),
      ...ours.map((figures) => figures?.over(rival, 'perSecond')),
    ];
    return [[result.work.title, result.work.rivals[name]!, ...ratios.map((ratio) => ratio?.toFixed(2) ?? '')]];
  });
  const head = ['Work', 'Against', 'Times less CPU', 'With `prepare`', 'Times the requests/s', 'With `prepare`'];
  if (rows.length > 0) printTable(title, head, rows);
}

export function printFigures(title: string, results: readonly Result[]): void {
  const format = (figure: number) => (figure < 10 ? figure.toFixed(2) : Math.round(figure).toLocaleString('en'));
  const rows = results.flatMap(({ work, figures }) =>
    [...figures].map(([name, rounds], at) => [
      at === 0 ? work.title : '',
      contenderTitles[name],
      ...(['total', 'node', 'database', 'perSecond'] as const).map((figure) => format(rounds.median(figure))),
    ]),
  );
  printTable(title, ['Work', 'Server', 'CPU, µs', "Node's, µs", "The database's, µs", 'Requests/s'], rows);
}
