import type { Field, Relation } from '../fields/contract';
import type { Scalar } from '../values/value-type';
import type { Sql } from './sql';
import type { TextPattern } from './text-pattern';

/** The operator of a `compare` condition. */
export type Comparator = '<' | '<=' | '>' | '>=';

/**
 * A condition on rows, as a tree that a source translates. Unlike in SQL, a result is never unknown: every test of a
 * field is false for NULL, and `not` matches exactly the other rows.
 */
export type Condition =
  | { readonly kind: 'and' | 'or'; readonly conditions: readonly Condition[] }
  | { readonly kind: 'not'; readonly condition: Condition }
  | { readonly kind: 'present'; readonly field: Field }
  | {
      readonly kind: 'in';
      readonly field: Field;
      readonly values: readonly Scalar[];
      /** Whether text must be the same character for character, whatever its column's collation. */
      readonly exact?: boolean;
    }
  | { readonly kind: 'compare'; readonly field: Field; readonly comparator: Comparator; readonly value: Scalar }
  | {
      readonly kind: 'match';
      readonly field: Field;
      readonly pattern: TextPattern;
      /**
       * Whether to remove the combining marks U+0300 to U+036F from the text first. The pattern lists the composed
       * letters.
       */
      readonly ignoresAccents?: boolean;
    }
  | { readonly kind: 'has'; readonly field: Field; readonly value: Scalar }
  | { readonly kind: 'raw'; readonly sql: Sql }
  | {
      /** At least one related row passes `condition`. */
      readonly kind: 'some';
      readonly relation: Relation;
      readonly condition: Condition;
      /**
       * Whether the related DTO's row scope applies. It does not inside another row scope, because scopes that refer to
       * each other would recurse forever.
       */
      readonly scoped: boolean;
    };

export const TRUE: Condition = { kind: 'and', conditions: [] };
export const FALSE: Condition = { kind: 'or', conditions: [] };

export function and(conditions: readonly Condition[]): Condition {
  return group('and', conditions, TRUE);
}

export function or(conditions: readonly Condition[]): Condition {
  return group('or', conditions, FALSE);
}

function group(kind: 'and' | 'or', members: readonly Condition[], empty: Condition): Condition {
  const conditions: Condition[] = [];
  for (const member of members) {
    if (member.kind === kind) conditions.push(...member.conditions);
    else conditions.push(member);
  }
  return conditions.length > 1 ? { kind, conditions } : (conditions[0] ?? empty);
}

/** The members of an `and`, or else the condition itself. */
export function conjunctsOf(condition: Condition): readonly Condition[] {
  return condition.kind === 'and' ? condition.conditions : [condition];
}

export function not(condition: Condition): Condition {
  return condition.kind === 'not' ? condition.condition : { kind: 'not', condition };
}

/** Some row at the end of the relations passes. */
export function some(relations: readonly Relation[], condition: Condition): Condition {
  return relations.reduceRight<Condition>(
    (inner, relation) => ({ kind: 'some', relation, condition: inner, scoped: true }),
    condition,
  );
}

/** How many rows of a to-many relation must pass a condition. */
export type Quantifier = 'any' | 'all' | 'none';

export function quantified(quantifier: Quantifier, relations: readonly Relation[], condition: Condition): Condition {
  const found = some(relations, quantifier === 'all' ? not(condition) : condition);
  return quantifier === 'any' ? found : not(found);
}

/** Negates a test behind relations as "some child fails the test". A missing to-one row counts as failing. */
export function someWithout(relations: readonly Relation[], condition: Condition): Condition {
  const split = relations.findLastIndex((relation) => relation.many) + 1;
  return some(relations.slice(0, split), not(some(relations.slice(split), condition)));
}
