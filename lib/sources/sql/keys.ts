import type { Field, SortKey } from '../../query/fields/contract';
import type { Position } from '../../query/paging/paginator';
import type { Row } from '../../query/rows/row';
import { joinTo } from './compile-condition';
import type { Projection } from './projection';
import type { Statement } from './statement';
import type { Storage } from './storage';
import type { TableRef } from './table-ref';

/** A value that is selected at full precision, and can be bound again. */
export interface KeyColumn {
  readonly expression: string;
  readonly storage: Storage;
}

/** A sort key in one statement. */
export interface SqlKey extends KeyColumn {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Absent when only the DTO claims that there are no NULLs. */
  readonly nullable: boolean | undefined;
}

export function sqlKeys(root: TableRef, keys: readonly SortKey[], id: readonly Field[]): SqlKey[] {
  return keys.map(({ relations, field, descending, nullsFirst }) => {
    const ref = joinTo(root, { relations, field });
    const storage = ref.storage(field);
    const nullable = relations.length > 0 || (storage.nullable ?? (id.includes(field) ? false : undefined));
    return { expression: ref.sortValue(field), storage, descending, nullsFirst, nullable };
  });
}

export function orderList({ dialect }: Statement, keys: readonly SqlKey[]): string {
  return keys
    .map(({ expression, descending, nullsFirst, nullable }) =>
      dialect.orderBy(expression, descending, nullable ? nullsFirst : undefined),
    )
    .join(', ');
}

/** Selects some keys at full precision, and gives their aliases. */
export function selectKeys({ dialect }: Statement, projection: Projection, keys: readonly KeyColumn[]): string[] {
  return keys.map(({ expression, storage }) => projection.add(expression, (value) => dialect.readKey(value, storage)));
}

export function idKeys(ref: TableRef, id: readonly Field[]): KeyColumn[] {
  return id.map((field) => ({ expression: ref.value(field), storage: ref.storage(field) }));
}

export function positionIn(row: Row, aliases: readonly string[]): Position {
  return aliases.map((alias) => keyText(row[alias]));
}

/** An id as a key for maps. */
export function idText(id: Position): string {
  return id.join('\0');
}

export function idIn(row: Row, aliases: readonly string[]): string {
  return aliases.length === 1 ? (keyText(row[aliases[0]!]) ?? '') : idText(positionIn(row, aliases));
}

function keyText(selected: unknown): string | null {
  const value = selected as string | number | bigint | boolean | null;
  // The digits of a large double must not be read back as an integer's.
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return value === null ? null : String(typeof value === 'boolean' ? Number(value) : value);
}
