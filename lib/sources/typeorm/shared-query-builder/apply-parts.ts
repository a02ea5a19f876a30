import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { termsUnder } from './condition';
import { neededJoins } from './join';
import { misuse } from './misuse';
import type { Parameters } from './parameters';
import type { Parts } from './parts';
import type { SqlScanner } from './sql-scanner';

/** Adds the parts to a TypeORM builder, with the lazy joins that the parts or the builder refer to. */
export function applyParts<Entity extends ObjectLiteral>(
  builder: SelectQueryBuilder<Entity>,
  parts: Parts,
  parameters: Parameters,
  scanner: SqlScanner,
): void {
  const map = builder.expressionMap;

  // No public method brackets the conditions that a builder already has, so they are read as SQL and set again.
  const wrapped = builder['createWhereClausesExpression'](map.wheres);
  const where = [...(wrapped ? [`(${wrapped})`] : []), ...termsUnder('AND', parts.where)].join(' AND ');
  const having = termsUnder('AND', parts.having).join(' AND ');
  if (where) builder.where(where);
  if (having) builder.having(having);
  for (const { sql, name } of parts.select) addSelect(builder, sql, name);
  for (const sql of parts.groupBy) if (!map.groupBys.includes(sql)) builder.addGroupBy(sql);
  for (const { sql, direction, nulls } of parts.orderBy) {
    if (!Object.hasOwn(map.orderBys, sql)) builder.addOrderBy(sql, direction, nulls);
  }

  const selections = map.selects.map(({ selection }) => selection);
  const fragments = [
    where,
    having,
    ...selections,
    ...map.selectDistinctOn,
    ...map.groupBys,
    ...Object.keys(map.orderBys),
  ];
  // A selection can be an alias on its own.
  const used = new Set([...selections, ...fragments.flatMap((sql) => scanner.aliases(sql))]);
  for (const { method, target, alias, condition } of neededJoins(parts.join, used, scanner)) {
    // TypeORM takes every kind of entity target here, though its types name only classes and strings.
    builder[method](target as string, alias, condition);
    fragments.push(condition ?? '', typeof target === 'string' ? target : '');
  }
  builder.setParameters(parameters.valuesFor(fragments));
}

function addSelect<Entity extends ObjectLiteral>(
  builder: SelectQueryBuilder<Entity>,
  sql: string,
  name: string | undefined,
): void {
  const { selects, joinAttributes } = builder.expressionMap;
  if (selects.some(({ selection, aliasName }) => selection === sql && aliasName === name)) return;
  if (name !== undefined && selects.some(({ aliasName }) => aliasName === name)) {
    throw misuse(`two different selections are named "${name}"`, 'Rename one');
  }
  // The joins of a cloned builder look for their selections in the original, so the relation would not be loaded.
  const join = name === undefined && joinAttributes.find(({ alias }) => alias.name === sql.split('.')[0]);
  if (join && !join.isSelected) {
    throw misuse(
      `"${sql}" is selected, but the wrapped builder joins "${join.alias.name}" without selecting it`,
      'Select it there, or move the join to the shared builder',
    );
  }
  builder.addSelect(sql, name);
}
