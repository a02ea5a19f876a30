import { ColumnReference } from './column-reference';
import { Sql } from './sql';

/**
 * Raw SQL for a condition or a computed field. Each `${value}` is bound, never pasted; an array is bound as a
 * comma-separated list, and fragments nest.
 *
 * @example
 * ```ts
 * query.where(sql`length(${sql.column('name')}) > ${minimum}`);
 * ```
 */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  if (!Array.isArray(strings) || !('raw' in strings))
    throw new TypeError('sql is a template tag: write sql`…`, not sql(…)');
  if (values.includes(undefined))
    throw new TypeError(`A value in sql\`${strings.join('?')}\` is undefined. Pass null to bind NULL.`);
  return new Sql(strings, values);
}

/** The column behind a property of the source: an entity's property, or a key of a mapping's `columns`. */
sql.column = (property: string): ColumnReference => new ColumnReference(property);
