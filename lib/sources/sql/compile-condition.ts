import { ColumnReference } from '../../query/conditions/column-reference';
import { and, conjunctsOf, type Condition } from '../../query/conditions/condition';
import { sharingSubqueries, someIn, subqueryCost, type Some } from '../../query/conditions/merge-relations';
import type { Contract, Derivation, Field, FieldPath, Relation } from '../../query/fields/contract';
import type { SourceQuery } from '../../query/source/source-query';
import { compileTest } from './compile-test';
import { joinConditions, whereClause } from './statement';
import { isEmbedded } from './storage';
import { TableRef } from './table-ref';

/** @param mayJoin false inside an ON clause, where a relation can only be a subquery. */
export function compileCondition(ref: TableRef, condition: Condition, mayJoin = true): string {
  if ('field' in condition) derive(ref, condition.field);
  switch (condition.kind) {
    case 'and':
    case 'or': {
      const operator = condition.kind === 'and' ? 'AND' : 'OR';
      return joinConditions(compileMembers(ref, condition.conditions, operator, mayJoin), operator);
    }
    case 'not': {
      const inner = condition.condition;
      const test = compileCondition(ref, inner, mayJoin);
      if (inner.kind === 'some' && !isJoined(inner, mayJoin)) return `NOT ${test}`;
      if (inner.kind === 'present' && !isEmbedded(ref.table, inner.field) && !realDateTest(ref, inner.field))
        return `${ref.value(inner.field)} IS NULL`;
      // SQL's own NOT would leave out the rows for which the test is unknown.
      return `(${test}) IS NOT TRUE`;
    }
    case 'some':
      return isJoined(condition, mayJoin) ? throughJoin(ref, condition) : exists(ref, condition);
    case 'present':
      if (isEmbedded(ref.table, condition.field)) return ref.presence ? `${ref.presence} IS NOT NULL` : '1 = 1';
      return realDateTest(ref, condition.field) ?? `${ref.value(condition.field)} IS NOT NULL`;
    case 'raw':
      for (const value of condition.sql.values)
        if (value instanceof ColumnReference && value.field) derive(ref, value.field);
      return ref.raw(condition.sql);
    case 'in':
      // Standing alone, an EXISTS can be planned as a join.
      if (condition.field.derivation?.kind === 'exists' && condition.values.every((value) => value === true))
        return ref.value(condition.field);
      return compileTest(ref, condition);
    case 'compare':
    case 'match':
    case 'has':
      return compileTest(ref, condition);
  }
}

function realDateTest(ref: TableRef, field: Field): string | undefined {
  return ref.statement.dialect.isRealDate?.(ref.value(field), ref.storage(field));
}

function compileMembers(
  ref: TableRef,
  members: readonly Condition[],
  operator: 'AND' | 'OR',
  mayJoin: boolean,
): string[] {
  return sharingSubqueries(members).map((each) =>
    Array.isArray(each) ? sharedSubquery(ref, each, operator) : compileCondition(ref, each, mayJoin),
  );
}

/**
 * Compiles many tests of one to-many relation as one pass over the children. A subquery for each would swamp the
 * planner.
 */
function sharedSubquery(ref: TableRef, members: readonly Condition[], operator: 'AND' | 'OR'): string {
  const { relation } = someIn(members[0]!)!;
  const { related, junction, link } = relationPath(ref, relation, (column) => ref.column(column));
  const tests = members.map(
    (member) =>
      `COUNT(CASE WHEN ${compileCondition(related, someIn(member)!.condition)} THEN 1 END) ${member.kind === 'not' ? '=' : '>'} 0`,
  );
  const where = whereClause([link, ...restrictions(related, relation.target)]);
  return `(SELECT ${joinConditions(tests, operator)} FROM ${junction(related.source)}${related.joins.join('')}${where})`;
}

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
  return compileMembers(ref, conjunctsOf(condition), 'AND', mayJoin);
}

/** The SQL from a row to its related rows: the related table, any junction table, and the join condition. */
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
    link: [pairs(on, parentColumn, between ?? related), ...(between ? restrictions(between, undefined) : [])].join(
      ' AND ',
    ),
    junction: (source: string) =>
      between
        ? `(${between.source} JOIN ${source} ON ${pairs(through.on, (name) => between.column(name), related)})`
        : source,
  };
}

/** Joins a to-one relation, once however often it is used. A row outside the caller's scope counts as missing. */
export function join(ref: TableRef, relation: Relation, scoped = true): TableRef {
  const present = ref.joined.get(relation);
  if (present) return present;
  const { related, link } = relationPath(ref, relation, (column) => ref.column(column), ref.joins);
  ref.joins.push(
    ` LEFT JOIN ${related.source} ON ${[link, ...restrictions(related, scoped ? relation.target : undefined)].join(' AND ')}`,
  );
  related.presence = related.column(Object.values(ref.relation(relation).mapping.on)[0]!);
  ref.joined.set(relation, related);
  return related;
}

/** Joins the relations of a path, and returns the table that has the path's field, with a derived field compiled. */
export function joinTo(root: TableRef, { relations, field }: FieldPath): TableRef {
  const ref = relations.reduce((near, next) => join(near, next), root);
  derive(ref, field);
  return ref;
}

/** Compiles a derived field again for each use, because a cached part of a statement must own its parameters. */
export function derive(ref: TableRef, field: Field): void {
  if (field.derivation) ref.derived.set(field, derivedSql(ref, field.derivation));
}

function derivedSql(ref: TableRef, derivation: Derivation): string {
  const { statement } = ref;
  const { query } = statement;
  if (derivation.kind === 'virtual') return 'NULL';
  if (derivation.kind === 'computed') {
    statement.uncacheableParts++;
    return ref.raw(derivation.sql(query.context));
  }

  const relations = derivation.kind === 'related' ? derivation.relations : [derivation.relation];
  const [relation, ...onward] = relations as [Relation, ...Relation[]];
  const { related, junction, link } = relationPath(ref, relation, (column) => ref.column(column));
  const isReached = query.reaches(relations);
  if (!isReached || ('where' in derivation && derivation.where)) statement.uncacheableParts++;
  const conditions = isReached ? [link, ...restrictions(related, relation.target)] : ['1 = 0'];

  let value = derivation.kind === 'count' ? 'COUNT(*)' : '1';
  if (derivation.kind !== 'related') conditions.push(...conjuncts(related, query.countedBy(derivation)));
  else {
    // If the caller has no scope for the relation, no rows match, but the column is still needed to give the value its
    // type.
    const far = onward.reduce((near, next) => join(near, next, isReached), related);
    derive(far, derivation.field);
    value = far.value(derivation.field);
  }
  const select = `SELECT ${value} FROM ${junction(related.source)}${related.joins.join('')}${whereClause(conditions)}`;
  return derivation.kind === 'exists'
    ? `(EXISTS (${select}))`
    : `(${select}${derivation.kind === 'related' ? ' LIMIT 1' : ''})`;
}

/**
 * The conditions that hide a table's rows: soft deletion, the mapping's `where` and, given a contract, its row scope.
 */
export function restrictions(
  ref: TableRef,
  scoped: Contract | undefined,
  deleted: SourceQuery['deleted'] = 'exclude',
): string[] {
  const { softDelete, where } = ref.table;
  if (scoped?.rowScopes.length) ref.statement.uncacheableParts++;
  const conditions = scoped ? conjuncts(ref, ref.statement.query.scopeOf(scoped), false) : [];
  if (where) conditions.push(ref.raw(where));
  if (softDelete && deleted !== 'include')
    conditions.push(`${ref.column(softDelete)} IS ${deleted === 'only' ? 'NOT ' : ''}NULL`);
  else if (deleted === 'only') conditions.push('1 = 0');
  return conditions;
}

/** All conditions of a query on its own table. */
export function rootConditions(ref: TableRef, mayJoin = true, condition = ref.statement.query.condition): string[] {
  ref.statement.subqueries += subqueryCost(condition);
  return [...restrictions(ref, undefined, ref.statement.query.deleted), ...conjuncts(ref, condition, mayJoin)];
}

/** The root conditions that read no other table. */
export function ownConditions(ref: TableRef): string[] {
  const own = conjunctsOf(ref.statement.query.condition).filter(isOnOwnColumns);
  return [...restrictions(ref, undefined, ref.statement.query.deleted), ...conjuncts(ref, and(own))];
}

function isOnOwnColumns(condition: Condition): boolean {
  if (condition.kind === 'and' || condition.kind === 'or') return condition.conditions.every(isOnOwnColumns);
  return condition.kind === 'not'
    ? isOnOwnColumns(condition.condition)
    : condition.kind !== 'some' && condition.kind !== 'raw' && !('field' in condition && condition.field.derivation);
}
