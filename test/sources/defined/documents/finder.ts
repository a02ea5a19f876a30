import {
  compareValues,
  refinementOf,
  scalarOf,
  textMatcher,
  type Condition,
  type Field,
  type FieldPath,
  type Include,
  type Relation,
  type RowAccess,
  type Scalar,
  type SortKey,
  type SourceQuery,
} from 'nestjs-apivalk/source';
import type { Document, Store } from './store';

/** A document, and the collection that it is in. */
export type Hit = Document & { readonly $in: string };

/** Answers one query from a store. */
export class Finder {
  readonly access: RowAccess = {
    related: (row, relation, include) => this.included(row as Hit, relation, include),
    derived: (row, field) => this.stored(row as Hit, field),
  };

  constructor(
    readonly store: Store,
    readonly query: SourceQuery,
  ) {}

  all(name: string): Hit[] {
    return this.store.all(name).map((document) => ({ ...document, $in: name }));
  }

  matching(name: string, condition = this.query.condition): Hit[] {
    const { deleted } = this.query;
    const isListed = (row: Hit) => deleted === 'include' || this.isDeleted(row) === (deleted === 'only');
    return this.all(name).filter((row) => isListed(row) && this.passes(row, condition));
  }

  /** The rows of the page and one more, out of those that match. */
  page(matching: Hit[]): Hit[] {
    const { afterCursor, order, paginator } = this.query;
    const rows = this.sorted(afterCursor ? matching.filter((row) => this.passes(row, afterCursor)) : matching, order);
    return rows.slice(paginator.offset, paginator.offset + paginator.limit + 1);
  }

  passes(row: Hit, condition: Condition): boolean {
    switch (condition.kind) {
      case 'and':
        return condition.conditions.every((each) => this.passes(row, each));
      case 'or':
        return condition.conditions.some((each) => this.passes(row, each));
      case 'not':
        return !this.passes(row, condition.condition);
      case 'some':
        return this.related(row, condition.relation, condition.scoped).some((other) =>
          this.passes(other, condition.condition),
        );
      case 'raw':
        return Boolean(condition.sql.evaluate!(row as never));
      case 'present':
        return (condition.field.array ? this.stored(row, condition.field) : this.scalar(row, condition.field)) != null;
      case 'has': {
        const items = (this.stored(row, condition.field) ?? []) as unknown[];
        return items.some((item) => scalarOf(condition.field, item) === condition.value);
      }
      case 'in':
      case 'compare':
      case 'match': {
        const value = this.scalar(row, condition.field);
        return value !== null && this.holds(value, condition);
      }
    }
  }

  holds(value: Scalar, test: Extract<Condition, { kind: 'in' | 'compare' | 'match' }>): boolean {
    if (test.kind === 'in') return test.values.some((wanted) => this.compare(test.field, value, wanted) === 0);
    if (test.kind === 'match')
      return textMatcher(test.pattern)(
        test.ignoresAccents ? String(value).replace(/[\u0300-\u036f]/g, '') : String(value),
      );
    const order = this.compare(test.field, value, test.value);
    return { '<': order < 0, '<=': order <= 0, '>': order > 0, '>=': order >= 0 }[test.comparator];
  }

  compare({ type }: Field, left: Scalar, right: Scalar): number {
    return compareValues(type, left, right);
  }

  sorted(rows: Hit[], order: readonly SortKey[]): Hit[] {
    const keyed = rows.map((row) => ({ row, keys: order.map((key) => this.along(row, key)) }));
    return keyed.sort((a, b) => this.compareKeys(order, a.keys, b.keys)).map(({ row }) => row);
  }

  compareKeys(order: readonly SortKey[], left: readonly (Scalar | null)[], right: readonly (Scalar | null)[]): number {
    for (const [at, { field, descending, nullsFirst }] of order.entries()) {
      const [a = null, b = null] = [left[at], right[at]];
      if (a === null && b === null) continue;
      if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
      const outcome = this.compare(field, a, b);
      if (outcome !== 0) return descending ? -outcome : outcome;
    }
    return 0;
  }

  /** The value at the end of to-one relations. */
  along(row: Hit, { relations, field }: FieldPath): Scalar | null {
    const [holder] = this.follow(row, relations);
    return holder ? this.scalar(holder, field) : null;
  }

  follow(row: Hit, relations: readonly Relation[]): Hit[] {
    return relations.reduce((rows, relation) => rows.flatMap((each) => this.included(each, relation)), [row]);
  }

  included(row: Hit, relation: Relation, include?: Include): Hit[] {
    const { condition, order } = refinementOf(include ?? { relation });
    return this.sorted(
      this.related(row, relation, true).filter((other) => this.passes(other, condition)),
      order,
    );
  }

  related(row: Hit, relation: Relation, scoped: boolean): Hit[] {
    const { table, on = {}, through } = this.store.tables[row.$in]!.relations[relation.from]!;
    const isLinked = (other: Document) =>
      through
        ? this.store.get(
            through.table,
            this.store.keyOf(through.table, { [through.own]: row.id, [through.related]: other.id }),
          )
        : Object.entries(on).every(([own, theirs]) => row[own] != null && row[own] === other[theirs]);
    const scope = scoped ? this.query.scopeOf(relation.target) : undefined;
    return this.store
      .all(table)
      .filter(isLinked)
      .map((other) => ({ ...other, $in: table }))
      .filter((other) => !this.hidesRelated(other) && (!scope || this.passes(other, scope)));
  }

  hidesRelated(row: Hit): boolean {
    return this.isDeleted(row);
  }

  isDeleted(row: Hit): boolean {
    const { softDelete } = this.store.tables[row.$in]!;
    return softDelete !== undefined && row[softDelete] != null;
  }

  scalar(row: Hit, field: Field): Scalar | null {
    return scalarOf(field, this.stored(row, field));
  }

  stored(row: Hit, { from, computed, derivation, array }: Field): unknown {
    if (computed) return computed.evaluate!(row as never);
    if (!derivation) return from.reduce((value, name) => value?.[name], row as any);
    switch (derivation.kind) {
      case 'virtual':
        return null;
      case 'computed':
        return derivation.sql(this.query.context).evaluate!(row as never);
      case 'related': {
        const rows = this.query.reaches(derivation.relations) ? this.follow(row, derivation.relations) : [];
        const values = rows.map((other) => this.stored(other, derivation.field));
        return array && derivation.relations.some(({ many }) => many) ? values : (values[0] ?? null);
      }
      case 'count':
      case 'exists': {
        const rows = this.query.reaches([derivation.relation]) ? this.related(row, derivation.relation, true) : [];
        const { length } = rows.filter((other) => this.passes(other, this.query.countedBy(derivation)));
        return derivation.kind === 'count' ? length : length > 0;
      }
    }
  }
}
