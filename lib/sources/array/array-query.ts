import type { Condition } from '../../query/conditions/condition';
import type { Contract, Field, FieldPath, Relation, SortKey } from '../../query/fields/contract';
import { listsRelated } from '../../query/fields/derived-fields';
import { evaluate, relatedRows, storedValue, valueAlong, type Derive } from '../../query/in-memory/read-row';
import { rowTest, type RowTest } from '../../query/in-memory/row-test';
import { defaultOrder } from '../../query/paging/order';
import type { Row } from '../../query/rows/row';
import type { Include, Selection } from '../../query/rows/selection';
import { refinementOf } from '../../query/source/refinement-of';
import type { SourceQuery } from '../../query/source/source-query';
import { compareValues } from '../../query/values/compare-values';
import type { Scalar } from '../../query/values/value-type';
import type { RowAccess } from '../define/page-of';
import type { ArrayOptions, ArrayRelation } from './array-options';
import { relationOptions } from './array-references';

/** A row with its sort keys. */
export interface Keyed {
  readonly row: object;
  readonly keys: readonly (Scalar | null)[];
}

/** Filters and sorts objects for one query. Its behaviour is the reference that the SQL sources must match. */
export class ArrayQuery {
  private readonly scopes = new Map<Contract, RowTest>();

  private readonly counts = new Map<Field, RowTest>();
  private readonly refinements = new Map<Include, RowTest>();
  private readonly relations: ReadonlyMap<Relation, ArrayRelation>;

  private readonly derive: Derive = this.derivedValue.bind(this);

  /** How `pageOf` gets at related rows and derived values. */
  readonly access: RowAccess = {
    derived: (row, field) => this.derive(field, row),
    related: (row, relation, include) => {
      const related = this.visible(relation, row);
      if (!include || !relation.many) return related;
      const children = this.sort(related.filter(this.refinement(include)), refinementOf(include).order);
      return children.map((child) => child.row);
    },
  };

  constructor(
    readonly query: SourceQuery,
    private readonly options: ArrayOptions,
  ) {
    this.relations = relationOptions(query.contract, options);
  }

  matching(rows: readonly object[], condition = this.query.condition): object[] {
    const { softDelete } = this.options;
    const { deleted } = this.query;
    const test = this.test(condition);
    if (deleted === 'include') return rows.filter(test);
    if (softDelete === undefined) return deleted === 'only' ? [] : rows.filter(test);
    return rows.filter((row) => Boolean((row as Row)[softDelete]) === (deleted === 'only') && test(row));
  }

  test(condition: Condition): RowTest {
    return rowTest(
      condition,
      this.query.contract.name,
      (relation, scoped) => this.visibility(relation, scoped),
      this.derive,
    );
  }

  value(path: FieldPath, row: object): Scalar | null {
    return valueAlong(path, row, (relation, parent) => this.visible(relation, parent), this.derive);
  }

  sort(rows: readonly object[], keys: readonly SortKey[]): Keyed[] {
    return rows
      .map((row) => ({ row, keys: keys.map((key) => this.value(key, row)) }))
      .sort((a, b) => compareKeys(keys, a.keys, b.keys));
  }

  /** Resolves the relations' row scopes up front, so that a caller is refused whether or not there are rows. */
  admit(relations: readonly Relation[]): void {
    for (const { target } of relations) this.scope(target);
  }

  admitIncludes({ includes }: Selection): void {
    for (const include of includes) {
      const { relation, refinement, selection } = include;
      this.admit([relation, ...(refinement?.order.flatMap((key) => key.relations) ?? [])]);
      this.refinement(include);
      this.admitIncludes(selection);
    }
  }

  /** The test that a related row is not soft-deleted and, if `scoped`, is within the caller's scope. */
  visibility(relation: Relation, scoped: boolean): RowTest {
    const inScope = scoped ? this.scope(relation.target) : () => true;
    const softDelete = this.relations.get(relation)?.softDelete;
    return softDelete === undefined ? inScope : (row) => !(row as Row)[softDelete] && inScope(row);
  }

  private derivedValue(field: Field, row: object): unknown {
    if (field.computed) return evaluate(field.computed, row, field.name);
    const derivation = field.derivation!;
    if (derivation.kind === 'virtual') return null;
    if (derivation.kind === 'computed') return evaluate(derivation.sql(this.query.context), row, field.name);
    if (derivation.kind === 'related') {
      let rows = this.query.reaches(derivation.relations) ? [row] : [];
      for (const relation of derivation.relations) {
        const related = rows.flatMap((each) => this.visible(relation, each));
        rows = relation.many ? this.sort(related, defaultOrder(relation.target).keys).map((each) => each.row) : related;
      }
      const values = rows.map((each) => storedValue(derivation.field, each, this.derive));
      return listsRelated(field) ? values : values[0];
    }
    let counts = this.counts.get(field);
    if (!counts) this.counts.set(field, (counts = this.test(this.query.countedBy(derivation))));
    const { relation, kind } = derivation;
    const count = this.query.reaches([relation]) ? this.visible(relation, row).filter(counts).length : 0;
    return kind === 'count' ? count : count > 0;
  }

  visible(relation: Relation, row: object): object[] {
    return relatedRows(relation, row).filter(this.visibility(relation, true));
  }

  private refinement(include: Include): RowTest {
    let test = this.refinements.get(include);
    if (!test) this.refinements.set(include, (test = this.test(refinementOf(include).condition)));
    return test;
  }

  private scope(contract: Contract): RowTest {
    let test = this.scopes.get(contract);
    if (!test) this.scopes.set(contract, (test = this.test(this.query.scopeOf(contract))));
    return test;
  }
}

export function compareKeys(keys: readonly SortKey[], left: Keyed['keys'], right: Keyed['keys']): number {
  for (const [at, { field, descending, nullsFirst }] of keys.entries()) {
    const [a = null, b = null] = [left[at], right[at]];
    if (a === b) continue;
    if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
    const order = compareValues(field.type, a, b);
    if (order !== 0) return descending ? -order : order;
  }
  return 0;
}
