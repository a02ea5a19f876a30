import { ColumnReference } from '../../query/conditions/column-reference';
import { Sql, type DialectName } from '../../query/conditions/sql';
import type { Field } from '../../query/fields/contract';

/** One piece of an `sql` fragment. Only `text` may be pasted into a statement. */
export type SqlPart =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'value'; readonly value: unknown }
  | {
      readonly kind: 'column';
      /** The property's name in the store. */
      readonly property: string;
      /** The field that a custom operator was used on. It may be nested in another field, or have no column. */
      readonly field: Field | undefined;
    };

/**
 * Splits an `sql` fragment into text, values and columns. Nested fragments and lists are flattened.
 *
 * @param dialect which variant to use, if the fragment has one for each database.
 */
export function sqlParts(fragment: Sql, dialect?: DialectName): SqlPart[] {
  const text = (piece: string): SqlPart[] => (piece === '' ? [] : [{ kind: 'text', text: piece }]);
  function partsOf(value: unknown): SqlPart[] {
    if (value instanceof Sql) return sqlParts(value, dialect);
    if (value instanceof ColumnReference) return [{ kind: 'column', property: value.property, field: value.field }];
    if (!Array.isArray(value)) return [{ kind: 'value', value }];
    if (value.length === 0) return text('NULL');
    return value.flatMap((item, at) => [...text(at > 0 ? ', ' : ''), ...partsOf(item)]);
  }
  const { strings, values } = (dialect && fragment.variants[dialect]) ?? fragment;
  return strings.flatMap((piece, at) => [...(at > 0 ? partsOf(values[at - 1]) : []), ...text(piece)]);
}
