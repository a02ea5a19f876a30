import { readError } from '../../query/access/field-rules';
import type { Identity } from '../../query/access/identity';
import type { FieldPath, Relation } from '../../query/fields/contract';
import { mayFollow } from '../../query/rows/selection';

/** Whether a caller may filter or sort by some fields, which lie behind `relations`. */
export function mayUse(
  relations: readonly Relation[],
  paths: readonly FieldPath[],
  identity: Identity | undefined,
): boolean {
  const followed = [...relations, ...paths.flatMap((path) => path.relations)];
  return (
    followed.every((relation) => mayFollow(relation, identity)) &&
    paths.every(({ field }) => !readError(field, identity))
  );
}
