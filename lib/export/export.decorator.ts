import { RouteDeclarations } from '../routes/route-declarations';
import { checkExportOptions, type ExportOptions } from './export.options';

export const exportDeclarations = new RouteDeclarations<ExportOptions>('export');

/**
 * Makes a `@List` handler send all matching rows as a CSV or NDJSON file. The handler is called once for each batch of
 * rows, and returns the `Page` of the query that it is given.
 *
 * @example
 * ```ts
 * @Get('export')
 * @Export({ maxRows: 50_000 })
 * export(@List(AnimalDto) query: ListQuery<AnimalDto>) {
 *   return fromTypeOrm(this.animals).list(query);
 * }
 * ```
 */
export function Export(options: ExportOptions = {}): MethodDecorator {
  return exportDeclarations.decorator((where) => {
    checkExportOptions(`@Export on ${where}`, options);
    return { ...options };
  });
}
