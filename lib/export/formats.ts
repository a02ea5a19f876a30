import type { SelectedPath, Selection } from '../query/rows/selection';
import type { Invalid } from '../query/values/invalid';
import { parseValue } from '../query/values/parse-value';
import { QueryString } from '../syntaxes/query-string';
import { csvWriter } from './csv/csv-writer';

/** Turns batches of rows into the consecutive parts of one file. */
export type FileWriter = (rows: readonly unknown[]) => string;

interface FormatFacts {
  readonly mediaType: string;
  writer(selection: Selection, picks: readonly SelectedPath[]): FileWriter;
}

/** The names are the values of the parameter, and the files' extensions. */
export const formats = {
  csv: { mediaType: 'text/csv', writer: csvWriter },
  ndjson: { mediaType: 'application/x-ndjson', writer: () => jsonLines },
} satisfies Record<string, FormatFacts>;

export type Format = keyof typeof formats;

export const defaultFormat: Format = 'csv';

const shape = { type: 'enum', members: Object.keys(formats) } as const;

export function readFormat(url: string, parameter: string): Format | Invalid {
  const sent = QueryString.parse(url.split(/\?(.*)/s)[1] ?? '').get(parameter);
  return parseValue(shape, sent ?? defaultFormat, 'UTC') as Format | Invalid;
}

function jsonLines(rows: readonly unknown[]): string {
  return rows.map((row) => `${JSON.stringify(row ?? null)}\n`).join('');
}
