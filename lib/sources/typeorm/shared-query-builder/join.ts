import { isDeepStrictEqual } from 'node:util';
import type { EntityMetadata, EntityTarget, ObjectLiteral } from 'typeorm';
import { misuse } from './misuse';
import type { SqlScanner } from './sql-scanner';

export interface Join {
  readonly method: 'innerJoin' | 'leftJoin';
  readonly lazy: boolean;
  readonly target: EntityTarget<ObjectLiteral>;
  readonly alias: string;
  readonly metadata: EntityMetadata | undefined;
  readonly condition: string | undefined;
  /** The target, condition and parameters as written, since two equal joins get different parameter names. */
  readonly written: readonly [EntityTarget<ObjectLiteral>, string | undefined, ObjectLiteral];
}

/** Both lists as one, where a join that is declared twice appears once. */
export function mergeJoins(joins: readonly Join[], added: readonly Join[]): Join[] {
  const byAlias = new Map(joins.map((join) => [join.alias, join]));
  for (const join of added) {
    const known = byAlias.get(join.alias);
    if (known && !isSame(known, join)) {
      throw misuse(`the alias "${join.alias}" is given to two different joins`, 'Make them equal, or rename one');
    }
    if (!known || known.lazy) byAlias.set(join.alias, join);
  }
  return [...byAlias.values()];
}

function isSame(a: Join, b: Join): boolean {
  return a.method === b.method && isDeepStrictEqual(a.written, b.written);
}

/** The eager joins and the lazy ones in use, each after those that it refers to. */
export function neededJoins(joins: readonly Join[], used: ReadonlySet<string>, scanner: SqlScanner): Join[] {
  const pending = new Map(joins.map((join) => [join.alias, join]));
  const needed: Join[] = [];

  function need(alias: string) {
    const join = pending.get(alias);
    if (!join) return;
    pending.delete(alias);
    scanner.aliases(join.condition ?? '').forEach(need);
    const parent = relationPath(join.target)?.parent;
    if (parent) need(parent);
    needed.push(join);
  }

  for (const { alias, lazy } of joins) if (!lazy || used.has(alias)) need(alias);
  return needed;
}

/** Splits a target such as `user.address`. An entity, a table or a subquery has no path. */
export function relationPath(target: EntityTarget<ObjectLiteral>): { parent: string; property: string } | undefined {
  const [, parent, property] = (typeof target === 'string' && /^([^.(]+)\.(.+)$/.exec(target)) || [];
  return parent && property ? { parent, property } : undefined;
}
