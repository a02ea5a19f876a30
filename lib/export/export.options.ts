import { checkInteger, checkKeys } from '../options/option-checks';
import type { RequestContext } from '../query/access/request-context';
import { DeclarationError } from '../query/errors/errors';

/** The options of `@Export`. */
export interface ExportOptions {
  /**
   * A request that matches more rows gets a 422. `Infinity` turns the limit off, and saves counting the rows.
   * @default 1000000
   */
  readonly maxRows?: number;
  /** The most rows that are read, and held in memory, at a time. @default 1000 */
  readonly batchSize?: number;
  /** The name of the file, without its extension. @default the DTO's name: `vet-visits` for `VetVisitDto` */
  readonly filename?: string | ((context: RequestContext) => string);
  /** The query parameter that takes `csv` or `ndjson`. @default 'format' */
  readonly parameter?: string;
}

/** @param otherKeys the options that may stand beside these. */
export function checkExportOptions(where: string, options: ExportOptions, otherKeys: readonly string[] = []): void {
  checkKeys(where, options, [...otherKeys, 'maxRows', 'batchSize', 'filename', 'parameter']);
  const { maxRows, batchSize, filename, parameter } = options;
  if (maxRows !== undefined && maxRows !== Infinity) checkInteger(where, 'maxRows', maxRows, 1);
  if (batchSize !== undefined) checkInteger(where, 'batchSize', batchSize, 1);
  if (filename === '' || !['undefined', 'string', 'function'].includes(typeof filename))
    throw new DeclarationError(where, 'filename is no name', 'Give a text, or a function that returns one');
  if (parameter !== undefined && !(typeof parameter === 'string' && /^[^[\]]+$/.test(parameter)))
    throw new DeclarationError(where, 'parameter is no name', 'Give a text without brackets');
}
