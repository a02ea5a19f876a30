import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../../query/errors/errors';
import { hasOwnSubscribers } from '../after-commit';

/** The error for an entity whose tree only TypeORM's own repository can keep up to date. */
export function treeError({ treeType, name }: EntityMetadata): DeclarationError | undefined {
  if (!treeType || treeType === 'adjacency-list') return undefined;
  const fix = 'Override the writing methods, and use its TreeRepository';
  return new DeclarationError(name, 'writing to it would not keep its tree up to date', fix);
}

/** Whether a write to an entity may run the app's listeners or subscribers. */
export function isObserved(metadata: EntityMetadata): boolean {
  return (
    hasOwnSubscribers(metadata.connection) ||
    [metadata, ...metadata.childEntityMetadatas].some(({ listeners }) => listeners.length > 0)
  );
}
