import type { Condition } from '../../query/conditions/condition';
import type { Contract, Field, FieldPath, Relation, SortKey } from '../../query/fields/contract';
import { listsRelated } from '../../query/fields/derived-fields';
import { evaluate, relatedRows, storedValue, valueAlong, type Derive } from '../../query/in-memory/read-row';
import { rowTest, type RowTest } from '../../query/in-memory/row-test';
import type { ListQuery } from '../../query/list-query';
import { defaultOrder } from '../../query/paging/order';
import { outputValue } from '../../query/rows/project';
import type { Row } from '../../query/rows/row';
import type { Selection } from '../../query/rows/selection';
import { compareValues } from '../../query/values/compare-values';
import type { Scalar } from '../../query/values/value-type';
import { ResponseBudget, sizeOf } from '../response-budget';
import type { ArrayOptions, ArrayRelation } from './array-options';
import { relationOptions } from './array-references';

/** A row with its sort keys. */
export interface Keyed {
  readonly row: object;
  readonly keys: readonly (Scalar | null)[];
}

/** Tests, sorts and shapes objects for one query. What it does is the meaning that the SQL sources are held to. */
export class ArrayQuery {
  private readonly scopes = new Map<Contract, RowTest>();

  private readonly counts = new Map<Field, RowTest>();
  private readonly relations: ReadonlyMap<Relation, ArrayRelation>;

  constructor(
    private readonly query: ListQuery<unknown>,
    options: ArrayOptions,
  ) {
    this.relations = relationOptions(query.state.contract, options);
  }

  test(condition: Condition): RowTest {
    return rowTest(
      condition,
      this.query.state.contract.name,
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

  /** Resolves the scopes on some paths now, so that a refusal does not depend on there being rows. */
  admit(relations: readonly Relation[]): void {
    for (const { target } of relations) this.scope(target);
  }

  /** @param parameter the one by which a client can ask for fewer of these rows. Without it their size is not counted. */
  shaper(
    { fields, includes, mode }: Selection,
    budget: ResponseBudget,
    parameter?: 'limit' | 'include',
  ): (row: object) => Row {
    this.admit(includes.map(({ relation }) => relation));
    const shapers = includes.map(({ relation, selection }) =>
      this.shaper(selection, budget, relation.many ? 'include' : parameter),
    );
    return (row) => {
      const output: Row = {};
      for (const field of fields) output[field.name] = outputValue(field, storedValue(field, row, this.derive), mode);
      if (parameter && budget.bytes < Infinity) budget.spendBytes(sizeOf(output), parameter);
      includes.forEach(({ relation }, at) => {
        const related = this.visible(relation, row);
        if (!relation.many) return void (output[relation.name] = related[0] ? shapers[at]!(related[0]) : null);
        const children = this.sort(related, defaultOrder(relation.target).keys).slice(0, relation.limit);
        budget.spendRows(children.length);
        output[relation.name] = children.map((child) => shapers[at]!(child.row));
      });
      return output;
    };
  }

  /** The test that a related row is not soft-deleted and, if `scoped`, is within the caller's scope. */
  visibility(relation: Relation, scoped: boolean): RowTest {
    const inScope = scoped ? this.scope(relation.target) : () => true;
    const softDelete = this.relations.get(relation)?.softDelete;
    return softDelete === undefined ? inScope : (row) => !(row as Row)[softDelete] && inScope(row);
  }

  private readonly derive: Derive = (field, row) => {
    const derivation = field.derivation!;
    if (derivation.kind === 'virtual') return null;
    if (derivation.kind === 'computed')
      return evaluate(derivation.sql(this.query.state.context ?? {}), row, field.name);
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
  };

  visible(relation: Relation, row: object): object[] {
    return relatedRows(relation, row).filter(this.visibility(relation, true));
  }

  private scope(contract: Contract): RowTest {
    let test = this.scopes.get(contract);
    if (!test) this.scopes.set(contract, (test = this.test(this.query.scopeOf(contract).condition)));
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
