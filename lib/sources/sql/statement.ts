import { isDate } from 'node:util/types';
import { ColumnReference } from '../../query/conditions/column-reference';
import { Sql } from '../../query/conditions/sql';
import { DeclarationError } from '../../query/errors/errors';
import type { SourceQuery } from '../../query/source/source-query';
import { instantAt } from '../../query/values/period';
import type { Bind, Dialect } from './dialects/dialect';
import type { Storage } from './storage';
import type { TableMapping } from './table-mapping';

/** SQL as a driver takes it. */
export interface Compiled {
  readonly sql: string;
  readonly parameters: unknown[];
}

/** A value that is already in its driver's form. Each is one parameter, however often it is used. */
export class DriverValue {
  constructor(readonly value: unknown) {}
}

/** The parameters and aliases of a statement that is being built. Values enter it only through `bind`. */
export class Statement {
  aliases = 0;
  /** Counts the parts that another request might write differently: values, row scopes and the app's own callbacks. */
  uncacheableParts = 0;
  /** The cost, in subqueries, of the conditions compiled so far. */
  subqueries = 0;
  /** The table of an UPDATE or DELETE. */
  written: string | undefined;
  private readonly values: unknown[] = [];
  private driverValues: Map<DriverValue, string> | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly query: SourceQuery,
  ) {}

  // Not an arrow function: V8 allocates a function literal that is assigned to a property in old space, where it would
  // keep the request alive.
  readonly bind: Bind = this.add.bind(this);

  alias(): string {
    return `t${this.aliases++}`;
  }

  table({ table, schema }: Pick<TableMapping, 'table' | 'schema'>): string {
    if (table instanceof Sql) return this.raw(table, () => failWithoutTable());
    return (schema ? `${this.dialect.quote(schema)}.` : '') + this.dialect.quote(table);
  }

  raw(fragment: Sql, column: (reference: ColumnReference) => string): string {
    const { strings, values } = fragment.variants[this.dialect.name] ?? fragment;
    const part = (value: unknown): string => {
      if (value instanceof Sql) return this.raw(value, column);
      if (value instanceof ColumnReference) return column(value);
      if (value instanceof DriverValue) return this.bindOnce(value);
      if (Array.isArray(value)) return value.map(part).join(', ') || 'NULL';
      if (isDate(value))
        return this.dialect.bindValue(instantAt(value.getTime()), { type: 'datetime' } as Storage, this.bind, '');
      if (typeof value !== 'boolean' && typeof value !== 'bigint') return this.bind(value);
      return this.dialect.bindValue(
        typeof value === 'bigint' ? String(value) : value,
        { type: typeof value } as Storage,
        this.bind,
        '',
      );
    };
    return strings.reduce((text, string, at) => text + part(values[at - 1]) + string);
  }

  /** @param named returns the caller's own placeholder for a parameter's index. */
  compile(text: string, named?: (index: number) => string): Compiled {
    const parameters: unknown[] = [];
    const places: number[] = [];
    const shared = named !== undefined || this.dialect.numbersParameters;
    const pieces = text.split('\0');
    let sql = pieces[0]!;
    for (let at = 1; at < pieces.length; at += 2) {
      const index = Number(pieces[at]);
      const place = (shared && places[index]) || (places[index] = parameters.push(this.values[index]));
      sql += (named?.(place - 1) ?? (shared ? `$${place}` : '?')) + pieces[at + 1];
    }
    return { sql, parameters };
  }

  // Returns a marker between NUL characters, which SQL never contains. Parts of a statement may be repeated or dropped,
  // so `compile` numbers the parameters only at the end.
  private add(value: unknown): string {
    this.uncacheableParts++;
    return `\0${this.values.push(value) - 1}\0`;
  }

  // PostgreSQL types a parameter by all its uses, as in `name = :name OR :name IS NULL`.
  private bindOnce(value: DriverValue): string {
    let placeholder = (this.driverValues ??= new Map<DriverValue, string>()).get(value);
    if (!placeholder) this.driverValues.set(value, (placeholder = this.bind(value.value)));
    return placeholder;
  }
}

function failWithoutTable(): never {
  throw new DeclarationError(
    'sql.column',
    "a mapping's table has no columns to refer to",
    'Write the name in the SQL itself',
  );
}

/** Joins by AND or OR. Long runs are bracketed in groups, since SQLite limits an expression's depth. */
export function joinConditions(parts: readonly string[], operator: 'AND' | 'OR'): string {
  if (parts.length < 2) return parts[0] ?? (operator === 'AND' ? '1 = 1' : '1 = 0');
  if (parts.length <= 100) return `(${parts.join(` ${operator} `)})`;
  const middle = parts.length >> 1;
  return joinConditions(
    [joinConditions(parts.slice(0, middle), operator), joinConditions(parts.slice(middle), operator)],
    operator,
  );
}

export function whereClause(conditions: readonly string[]): string {
  return conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
}
