import type { Condition } from '../../query/conditions/condition';
import type { Contract, Relation } from '../../query/contract';
import type { QueryState } from '../../query/query-state';
import { compileTest } from './compile-test';
import { Place } from './place';
import { joined, whereClause } from './statement';
import { isEmbedded } from './storage';

/** @param mayJoin false inside an ON clause, where a relation can only be a subquery. */
export function compileCondition(place: Place, condition: Condition, mayJoin = true): string {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return joined(
        condition.conditions.map((member) => compileCondition(place, member, mayJoin)),
        condition.kind === 'and' ? 'AND' : 'OR',
      );
    case 'not': {
      const inner = condition.condition;
      const test = compileCondition(place, inner, mayJoin);
      if (inner.kind === 'some' && !isJoined(inner, mayJoin)) return `NOT ${test}`;
      if (inner.kind === 'present' && !isEmbedded(place.table, inner.field))
        return `${place.value(inner.field)} IS NULL`;
      // SQL's own NOT would leave out the rows for which the test is unknown.
      return `(${test}) IS NOT TRUE`;
    }
    case 'some':
      return isJoined(condition, mayJoin) ? throughJoin(place, condition) : exists(place, condition);
    case 'present':
      if (isEmbedded(place.table, condition.field)) return place.presence ? `${place.presence} IS NOT NULL` : '1 = 1';
      return `${place.value(condition.field)} IS NOT NULL`;
    case 'raw':
      return place.raw(condition.sql);
    case 'in':
    case 'compare':
    case 'match':
    case 'has':
      return compileTest(place, condition);
  }
}

type Some = Extract<Condition, { kind: 'some' }>;

function isJoined({ relation, scoped }: Some, mayJoin: boolean): boolean {
  return mayJoin && scoped && !relation.many;
}

function throughJoin(place: Place, { relation, condition }: Some): string {
  const related = join(place, relation);
  return joined(
    [...(failsWhenMissing(condition) ? [] : [`${related.presence} IS NOT NULL`]), ...conjuncts(related, condition)],
    'AND',
  );
}

function failsWhenMissing(condition: Condition): boolean {
  if (condition.kind === 'and') return condition.conditions.some(failsWhenMissing);
  if (condition.kind === 'or') return condition.conditions.every(failsWhenMissing);
  return condition.kind !== 'not' && condition.kind !== 'raw';
}

function exists(place: Place, { relation, condition, scoped }: Some): string {
  const { related, junction, link } = reach(place, relation, (column) => place.column(column));
  const conditions = [
    link,
    ...restrictions(related, scoped ? relation.target : undefined),
    ...conjuncts(related, condition),
  ];
  return `EXISTS (SELECT 1 FROM ${junction(related.source)}${related.joins.join('')}${whereClause(conditions)})`;
}

/** A condition as the parts of a WHERE clause. */
export function conjuncts(place: Place, condition: Condition, mayJoin = true): string[] {
  return (condition.kind === 'and' ? condition.conditions : [condition]).map((member) =>
    compileCondition(place, member, mayJoin),
  );
}

/** The way from a row to its related rows: their table, the junction table around it, and the condition that links them. */
export function reach(place: Place, relation: Relation, parentColumn: (name: string) => string, joins?: string[]) {
  const {
    mapping: { on, through },
    table,
  } = place.relation(relation);
  const related = new Place(place.statement, table, joins);
  const between = through && new Place(place.statement, through);
  const pairs = (columns: typeof on, left: (name: string) => string, right: Place) =>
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
export function join(place: Place, relation: Relation): Place {
  const present = place.joined.get(relation);
  if (present) return present;
  const { related, link } = reach(place, relation, (column) => place.column(column), place.joins);
  place.joins.push(
    ` LEFT JOIN ${related.source} ON ${[link, ...restrictions(related, relation.target)].join(' AND ')}`,
  );
  related.presence = related.column(Object.values(place.relation(relation).mapping.on)[0]!);
  place.joined.set(relation, related);
  return related;
}

export function joinAll(place: Place, relations: readonly Relation[]): Place {
  return relations.reduce(join, place);
}

/** What hides rows of a table: soft deletion, the mapping's own condition and, given a contract, its row scope. */
export function restrictions(
  place: Place,
  scoped: Contract | undefined,
  deleted: QueryState['deleted'] = 'exclude',
): string[] {
  const { softDelete, where } = place.table;
  if (scoped?.rowScopes.length) place.statement.particulars++;
  const conditions = scoped ? conjuncts(place, place.statement.query.scopeOf(scoped).condition, false) : [];
  if (where) conditions.push(place.raw(where));
  if (softDelete && deleted !== 'include')
    conditions.push(`${place.column(softDelete)} IS ${deleted === 'only' ? 'NOT ' : ''}NULL`);
  else if (deleted === 'only') conditions.push('1 = 0');
  return conditions;
}

/** All that a query asks of its own table's rows. */
export function rootConditions(place: Place): string[] {
  const { query } = place.statement;
  return [...restrictions(place, undefined, query.state.deleted), ...conjuncts(place, query.condition)];
}
