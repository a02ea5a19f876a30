import { createHash } from 'node:crypto';
import { serialize } from 'node:v8';
import type { EntityMetadata } from 'typeorm';
import type { Statement } from '../sql/statement';

// Matches quoted text and names, a cast, or a word that TypeORM might mistake for a property.
const TOKENS = /'[^']*'|"[^"]*"|`[^`]*`|::|(?<=[\s=(])[\p{L}_][\p{L}\p{N}_.]*/gu;

/**
 * Pieces of one statement as TypeORM takes them, with named parameters.
 *
 * @param unprefixed the entity whose bare property names TypeORM replaces, as it does in an UPDATE or DELETE.
 */
export function builderSql(statement: Statement, pieces: readonly string[], unprefixed: EntityMetadata | undefined) {
  const properties = new Set([
    ...(unprefixed?.columns.flatMap(({ propertyName, propertyPath }) => [propertyName, propertyPath]) ?? []),
    ...(unprefixed?.relations.map(({ propertyPath }) => propertyPath) ?? []),
  ]);
  // TypeORM would read `::text` as the app's parameter `text`, and SQLite's `type` as the entity's property.
  const shield = (token: string) => (token === '::' ? '::/**/' : properties.has(token) ? `/**/${token}` : token);
  const shielded = pieces.map((piece) => piece.replace(TOKENS, shield));

  // Builders that are combined in one statement share their parameters, so names are hashed from the content. Unlike a
  // counter, a hash also keeps equal queries equal for TypeORM's cache.
  const digest = createHash('sha256')
    .update(serialize(shielded.map((piece) => statement.compile(piece))))
    .digest('hex')
    .slice(0, 20);
  const parameters: Record<string, unknown> = {};
  const texts = shielded.map((piece, place) => {
    const nameOf = (at: number) => `apivalk_${digest}_${place}_${at}`;
    // On SQLite, TypeORM inlines numbers. The space keeps a negative number after a minus from forming a `--` comment.
    const compiled = statement.compile(piece, (at) => ` :${nameOf(at)}`);
    compiled.parameters.forEach((value, at) => (parameters[nameOf(at)] = value));
    return compiled.sql;
  });
  return { texts, parameters };
}
