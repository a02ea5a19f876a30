import type { Condition } from '../../query/conditions/condition';
import type { Contract, Relation } from '../../query/fields/contract';
import type { QueryState } from '../../query/query-state';
import { compileTest } from './compile-test';
import { joinConditions, whereClause } from './statement';
import { isEmbedded } from './storage';
import { TableRef } from './table-ref';

/** @param mayJoin false inside an ON clause, where a relation can only be a subquery. */
export function compileCondition(ref: TableRef, condition: Condition, mayJoin = true): string {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return joinConditions(
        condition.conditions.map((member) => compileCondition(ref, member, mayJoin)),
        condition.kind === 'and' ? 'AND' : 'OR',
      );
    case 'not': {
      const inner = condition.condition;
      const test = compileCondition(ref, inner, mayJoin);
      if (inner.kind === 'some' && !isJoined(inner, mayJoin)) return `NOT ${test}`;
      if (inner.kind === 'present' && !isEmbedded(ref.table, inner.field)) return `${ref.value(inner.field)} IS NULL`;
      // SQL's own NOT would leave out the rows for which the test is unknown.
      return `(${test}) IS NOT TRUE`;
    }
    case 'some':
      return isJoined(condition, mayJoin) ? throughJoin(ref, condition) : exists(ref, condition);
    case 'present':
      if (isEmbedded(ref.table, condition.field)) return ref.presence ? `${ref.presence} IS NOT NULL` : '1 = 1';
      return `${ref.value(condition.field)} IS NOT NULL`;
    case 'raw':
      return ref.raw(condition.sql);
    case 'in':
    case 'compare':
    case 'match':
    case 'has':
      return compileTest(ref, condition);
  }
}

type Some = Extract<Condition, { kind: 'some' }>;

function isJoined({ relation, scoped }: Some, mayJoin: boolean): boolean {
  return mayJoin && scoped && !relation.many;
}

function throughJoin(ref: TableRef, { relation, condition }: Some): string {
  const related = join(ref, relation);
  return joinConditions(
    [...(failsWhenMissing(condition) ? [] : [`${related.presence} IS NOT NULL`]), ...conjuncts(related, condition)],
    'AND',
  );
}

function failsWhenMissing(condition: Condition): boolean {
  if (condition.kind === 'and') return condition.conditions.some(failsWhenMissing);
  if (condition.kind === 'or') return condition.conditions.every(failsWhenMissing);
  return condition.kind !== 'not' && condition.kind !== 'raw';
}

function exists(ref: TableRef, { relation, condition, scoped }: Some): string {
  const { related, junction, link } = relationPath(ref, relation, (column) => ref.column(column));
  const conditions = [
    link,
    ...restrictions(related, scoped ? relation.target : undefined),
    ...conjuncts(related, condition),
  ];
  return `EXISTS (SELECT 1 FROM ${junction(related.source)}${related.joins.join('')}${whereClause(conditions)})`;
}

/** A condition as the parts of a WHERE clause. */
export function conjuncts(ref: TableRef, condition: Condition, mayJoin = true): string[] {
  return (condition.kind === 'and' ? condition.conditions : [condition]).map((member) =>
    compileCondition(ref, member, mayJoin),
  );
}

/** The way from a row to its related rows: their table, the junction table around it, and the condition that links them. */
export function relationPath(
  ref: TableRef,
  relation: Relation,
  parentColumn: (name: string) => string,
  joins?: string[],
) {
  const {
    mapping: { on, through },
    table,
  } = ref.relation(relation);
  const related = new TableRef(ref.statement, table, joins);
  const between = through && new TableRef(ref.statement, through);
  const pairs = (columns: typeof on, left: (name: string) => string, right: TableRef) =>
    Object.entries(columns)
      .map(([own, other]) => `${right.column(other)} = ${left(own)}`)
      .join(' AND ');
  return {
    related,
    link: pairs(on, parentColumn, between ?? related),
    junction: (source: string) =>
      between
        ? `(${between.source} JOIN ${source} ON ${pairs(through.on, (name) => between.column(name), related)})`
        : source,
  };
}

/** Joins a to-one relation, once however often it is used. A row outside the caller's scope counts as missing. */
export function join(ref: TableRef, relation: Relation): TableRef {
  const present = ref.joined.get(relation);
  if (present) return present;
  const { related, link } = relationPath(ref, relation, (column) => ref.column(column), ref.joins);
  ref.joins.push(` LEFT JOIN ${related.source} ON ${[link, ...restrictions(related, relation.target)].join(' AND ')}`);
  related.presence = related.column(Object.values(ref.relation(relation).mapping.on)[0]!);
  ref.joined.set(relation, related);
  return related;
}

export function joinAll(ref: TableRef, relations: readonly Relation[]): TableRef {
  return relations.reduce(join, ref);
}

/** What hides rows of a table: soft deletion, the mapping's own condition and, given a contract, its row scope. */
export function restrictions(
  ref: TableRef,
  scoped: Contract | undefined,
  deleted: QueryState['deleted'] = 'exclude',
): string[] {
  const { softDelete, where } = ref.table;
  if (scoped?.rowScopes.length) ref.statement.uncacheableParts++;
  const conditions = scoped ? conjuncts(ref, ref.statement.query.scopeOf(scoped).condition, false) : [];
  if (where) conditions.push(ref.raw(where));
  if (softDelete && deleted !== 'include')
    conditions.push(`${ref.column(softDelete)} IS ${deleted === 'only' ? 'NOT ' : ''}NULL`);
  else if (deleted === 'only') conditions.push('1 = 0');
  return conditions;
}

/** All that a query asks of its own table's rows. */
export function rootConditions(ref: TableRef): string[] {
  const { query } = ref.statement;
  return [...restrictions(ref, undefined, query.state.deleted), ...conjuncts(ref, query.condition)];
}
