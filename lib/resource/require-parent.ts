import { comparison } from '../query/conditions/comparison';
import { and, some } from '../query/conditions/condition';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field, Relation } from '../query/fields/contract';
import { nameOf } from '../query/fields/field-path';
import { notFound } from '../query/source/read-one';
import { joinIfKnown, type Schema } from '../query/source/schema';
import type { Source } from '../query/source/source';
import { isFull, WRITE_ENGINE } from '../query/source/writable-source';
import type { ResourceUrl } from './resource-call';
import type { PathParameter } from './resource-declaration';

/**
 * The relation to the parent that a path parameter names, and the parent's field that the parameter is compared with.
 */
export function parentOf(
  schema: Schema | undefined,
  contract: Contract,
  { name, path }: PathParameter,
): { relation: Relation; relations: readonly Relation[]; field: Field } {
  const [first, ...relations] = path.relations;
  if (first && joinIfKnown(schema, contract, first)) return { relation: first, relations, field: path.field };
  for (const relation of first ? [] : contract.relations.values()) {
    const join = relation.many ? undefined : joinIfKnown(schema, contract, relation);
    const at = join?.holder === 'own' ? join.own.indexOf(path.field) : -1;
    if (at >= 0) return { relation, relations: [], field: join!.related[at]! };
  }
  const problem = `requireParent finds no relation behind ":${name}", in the DTO and in its source`;
  throw new DeclarationError(
    `${contract.name}.${nameOf(path)}`,
    problem,
    'Declare the parent with @ApiRelation, as withheld if need be',
  );
}

/** A parent that is missing, deleted or outside the caller's scope is a 404. */
export async function requireParents(
  source: Source | undefined,
  parameters: readonly PathParameter[],
  { query, parents }: ResourceUrl,
): Promise<void> {
  const engine = isFull(source) ? source[WRITE_ENGINE] : undefined;
  const named = parameters.map((parameter, at) => ({
    ...parentOf(engine?.schema, query.state.contract, parameter),
    operands: parents[at]!.operands,
  }));
  for (const relation of new Set(named.map((each) => each.relation))) {
    const own = named.filter((each) => each.relation === relation);
    const condition = and(
      own.map(({ relations, field, operands }) => some(relations, comparison(field, 'eq', operands))),
    );
    if (!(await engine!.hasRelated(query, relation, condition)))
      throw notFound(relation.target, own.map(({ field }) => (field.hidden ? 'id' : field.name)).join(' and '));
  }
}
