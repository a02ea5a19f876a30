import { stringify, type Options } from 'csv-stringify/sync';
import type { SelectedPath, Selection } from '../../query/rows/selection';
import { cellText } from './cell-text';
import { addCells, columnsOf, headingsOf, type Columns } from './columns';

/** Spreadsheets may also split a line at these, and the rest of such a text could start a formula. */
const OTHER_SEPARATORS = /[;\t]/;

/** Writes RFC 4180. The first batch gives the columns, and gets the byte-order mark and the header. */
export function csvWriter(selection: Selection, picks: readonly SelectedPath[]): (rows: readonly unknown[]) => string {
  let columns: Columns | undefined;
  return (rows) => {
    const isFirst = columns === undefined;
    const known = (columns ??= columnsOf(selection, picks, rows));
    const headings = headingsOf(known);
    const records = rows.map((row) => addCells([], known, row, selection.contract.name));
    const options: Options = {
      bom: isFirst,
      record_delimiter: 'windows',
      quote_record_delimiter: true,
      quoted_match: OTHER_SEPARATORS,
      // Readers skip an empty line, and would lose its row.
      quoted_empty: headings.length === 1,
    };
    return stringify(isFirst ? [headings.map(cellText), ...records] : records, options);
  };
}
