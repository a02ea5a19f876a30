import { TRUE, type Condition } from '../../query/conditions/condition';
import { RequestError } from '../../query/errors/errors';
import type { Field, FieldPath, Relation } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import type { Selection } from '../../query/rows/selection';
import { refinementOf } from '../../query/source/refinement-of';
import type { SourceQuery } from '../../query/source/source-query';
import { Invalid } from '../../query/values/invalid';

export const descriptions: Readonly<Record<SourceFeature, string>> = {
  text: 'text matching',
  accents: 'matching without accents',
  arrays: 'tests of arrays',
  nestedFields: 'tests and sorts of fields inside others',
  sql: 'raw SQL',
  relations: 'tests and sorts through relations',
  relatedScopes: 'row scopes on related rows',
  includes: 'included relations',
  refinedIncludes: 'filtering, sorting and limiting included rows',
  derivedFields: 'derived fields',
  cursors: 'cursors',
  withDeleted: 'listing deleted rows',
  relationWrites: 'writes of relations',
};

/**
 * An optional capability that a source can list in `supports`. Each future kind of condition or selection gets a new
 * name.
 */
export type SourceFeature =
  | 'text'
  | 'accents'
  | 'arrays'
  | 'nestedFields'
  | 'sql'
  | 'relations'
  | 'relatedScopes'
  | 'includes'
  | 'refinedIncludes'
  | 'derivedFields'
  | 'cursors'
  | 'withDeleted'
  | 'relationWrites';

/** Not public, because a source that used this list would also claim the features of later releases. */
export const everyFeature = Object.keys(descriptions) as readonly SourceFeature[];

export function notSupported(property: string, what: string): RequestError {
  return RequestError.invalid(
    new Invalid('not_supported', `needs ${what}, which this source does not support`).at(property),
  );
}

/** Refuses the queries that need more than a source supports. */
export class FeatureCheck {
  constructor(
    private readonly query: SourceQuery,
    private readonly supported: readonly SourceFeature[],
  ) {}

  /** Checks everything that `read` uses. */
  page(): void {
    const { paginator, parameters, order, selection } = this.query;
    if (paginator.strategy === 'cursor') this.need('cursors', parameters.cursor || 'cursor');
    this.rows();
    for (const key of order) this.path(key);
    this.selection(selection, []);
  }

  /** Checks the parts of the query that decide which rows match. */
  rows(condition = this.query.condition): void {
    if (this.query.deleted !== 'exclude') this.need('withDeleted', 'deleted');
    this.condition(condition, []);
  }

  relationWrites(): void {
    const written = [...this.query.contract.relations.values()].filter(({ write }) => write);
    this.need('relationWrites', written.length === 1 ? written[0]!.name : 'body');
  }

  path({ relations, field }: FieldPath, behind: readonly Relation[] = []): void {
    relations.forEach((_, at) => this.follow([...behind, ...relations.slice(0, at + 1)], 'relations', true));
    this.field(field, [...behind, ...relations]);
    if (field.from.length > 1) this.need('nestedFields', nameOf({ relations: [...behind, ...relations], field }));
  }

  condition(condition: Condition, relations: readonly Relation[]): void {
    switch (condition.kind) {
      case 'and':
      case 'or':
        return condition.conditions.forEach((member) => this.condition(member, relations));
      case 'not':
        return this.condition(condition.condition, relations);
      case 'some':
        this.follow([...relations, condition.relation], 'relations', condition.scoped);
        return this.condition(condition.condition, [...relations, condition.relation]);
      case 'raw':
        return this.need('sql', this.query.likelyParameter);
      case 'has':
      case 'match':
      case 'present':
      case 'in':
      case 'compare': {
        const name = nameOf({ relations, field: condition.field });
        if (condition.kind === 'has') this.need('arrays', name);
        if (condition.kind === 'match') this.need('text', name);
        if (condition.kind === 'match' && condition.ignoresAccents) this.need('accents', name);
        return this.path({ relations: [], field: condition.field }, relations);
      }
    }
  }

  private selection({ fields, includes }: Selection, relations: readonly Relation[]): void {
    for (const field of fields) this.field(field, relations);
    for (const include of includes) {
      const path = [...relations, include.relation];
      this.follow(path, 'includes', true);
      if (include.refinement) this.need('refinedIncludes', pathName(path));
      if (include.relation.many) {
        const { condition, order } = refinementOf(include);
        this.condition(condition, path);
        for (const key of order) this.path(key, path);
      }
      this.selection(include.selection, path);
    }
  }

  private field(field: Field, relations: readonly Relation[]): void {
    const { computed, derivation } = field;
    const name = nameOf({ relations, field });
    if (computed || derivation?.kind === 'computed') return this.need('sql', name);
    if (!derivation || derivation.kind === 'virtual') return;
    this.need('derivedFields', name);
    if (derivation.kind === 'related') {
      if (this.query.reaches(derivation.relations)) this.path(derivation, relations);
    } else if (this.query.reaches([derivation.relation])) {
      this.follow([...relations, derivation.relation], 'relations', true);
      this.condition(this.query.countedBy(derivation), [...relations, derivation.relation]);
    }
  }

  private follow(path: readonly Relation[], feature: SourceFeature, scoped: boolean): void {
    this.need(feature, pathName(path));
    const scope = scoped ? this.query.scopeOf(path.at(-1)!.target) : TRUE;
    if (scope === TRUE) return;
    this.need('relatedScopes', pathName(path));
    this.condition(scope, path);
  }

  private need(feature: SourceFeature, property: string): void {
    if (!this.supported.includes(feature)) throw notSupported(property, descriptions[feature]);
  }
}

function pathName(relations: readonly Relation[]): string {
  return relations.map(({ name }) => name).join('.');
}
