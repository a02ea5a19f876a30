import { DeclarationError } from '../../query/errors/errors';
import type { Field, Relation } from '../../query/fields/contract';
import { listsRelated } from '../../query/fields/derived-fields';
import { relatedRows, storedValue, valueAlong, type Derive } from '../../query/in-memory/read-row';
import type { Position } from '../../query/paging/paginator';
import { outputValue } from '../../query/rows/project';
import type { Row } from '../../query/rows/row';
import type { Include, Selection } from '../../query/rows/selection';
import { refinementOf } from '../../query/source/refinement-of';
import type { SourceQuery } from '../../query/source/source-query';
import { ResponseBudget, sizeOf } from '../response-budget';
import type { SourcePage } from './source-definition';

/** Tells `pageOf()` and `shapeRows()` how to get related rows and derived values from a store's object. */
export interface RowAccess {
  /**
   * Returns the related rows of a relation that is included or sorted by. Return only rows that the caller may see. For
   * an included to-many relation, return only those that `refinementOf` asks for, in its order.
   *
   * @default the object or the array at `relation.from`
   */
  related?(this: void, row: object, relation: Relation, include: Include | undefined): readonly object[];
  /** The value of a derived or computed field. @default the property that has the field's name */
  derived?(this: void, row: object, field: Field): unknown;
}

/** The options of `pageOf()`. */
export interface PageOptions extends RowAccess {
  /** The number of rows that pass `query.condition`. It is needed unless `query.count` is `none`. */
  readonly total?: number | undefined;
}

/**
 * Builds a page from objects with the store's own property names. Pass them in `query.order`, with one more than the
 * limit if more rows follow. Only the fields that the query selects are kept.
 *
 * @example
 * ```ts
 * return pageOf(query, rows.slice(offset, offset + limit + 1), { total: rows.length });
 * ```
 */
export function pageOf(query: SourceQuery, rows: readonly object[], options: PageOptions = {}): SourcePage {
  const { paginator, selection, count, contract } = query;
  if (count !== 'none' && options.total === undefined)
    throw new DeclarationError(
      contract.name,
      'its source gave no total',
      "Count the rows unless query.count is 'none'",
    );
  const found = rows.slice(0, paginator.limit);
  if (paginator.strategy === 'cursor' && paginator.backward) found.reverse();
  const shape = shaper(selection, options, new ResponseBudget(query), found.length > 1 ? 'limit' : undefined);
  const edge = (row: object) => positionOfRow(query, row, options);
  return {
    data: found.map(shape),
    more: rows.length > paginator.limit,
    total: count === 'none' ? undefined : options.total,
    edges: paginator.strategy === 'cursor' && found[0] ? [edge(found[0]), edge(found.at(-1)!)] : undefined,
  };
}

/**
 * Converts a store's objects to rows with the selected fields, as `pageOf()` does. Use it for the rows that a write
 * reads.
 */
export function shapeRows(query: SourceQuery, rows: readonly object[], access: RowAccess = {}): Row[] {
  return rows.map(shaper(query.selection, access, new ResponseBudget(query), undefined));
}

export function positionOfRow({ order }: SourceQuery, row: object, access: RowAccess): Position {
  const { related = heldRows } = access;
  return order.map((key) => {
    const value = valueAlong(key, row, (relation, near) => related(near, relation, undefined), deriver(access));
    return value === null ? null : String(value);
  });
}

/**
 * @param parameter the query parameter with which a client can ask for fewer rows. Without one, bytes are not counted.
 */
function shaper(
  { fields, includes, mode }: Selection,
  access: RowAccess,
  budget: ResponseBudget,
  parameter: 'limit' | 'include' | undefined,
): (row: object) => Row {
  const [{ related = heldRows }, derive] = [access, deriver(access)];
  const shapers = includes.map(({ relation, selection }) =>
    shaper(selection, access, budget, relation.many ? 'include' : parameter),
  );
  const lists = fields.filter(listsRelated);
  return (row) => {
    const output: Row = {};
    for (const field of fields) output[field.name] = outputValue(field, storedValue(field, row, derive), mode);
    for (const { name } of lists) budget.spendRows((output[name] as unknown[] | null)?.length ?? 0);
    if (parameter && budget.bytes < Infinity) budget.spendBytes(sizeOf(output), parameter);
    includes.forEach((include, at) => {
      const { name, many } = include.relation;
      const rows = related(row, include.relation, include);
      if (!many) return void (output[name] = rows[0] ? shapers[at]!(rows[0]) : null);
      const children = rows.slice(0, refinementOf(include).limit);
      budget.spendRows(children.length);
      output[name] = children.map(shapers[at]!);
    });
    return output;
  };
}

function deriver({ derived = heldValue }: RowAccess): Derive {
  return (field, row) => (field.derivation?.kind === 'virtual' ? null : derived(row, field));
}

function heldRows(row: object, relation: Relation): readonly object[] {
  if ((row as Row)[relation.from] !== undefined) return relatedRows(relation, row);
  throw new DeclarationError(
    relation.name,
    'its source did not load it',
    `Set ${relation.from} on each row, to null if need be`,
  );
}

function heldValue(row: object, { name }: Field): unknown {
  if ((row as Row)[name] !== undefined) return (row as Row)[name];
  throw new DeclarationError(name, 'its source did not compute it', `Set ${name} on each row, to null if need be`);
}
