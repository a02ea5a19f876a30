import { sql } from '../../../query/conditions/sql-tag';
import type { SourceFeature } from '../../define/features';
import { scoped, unscoped, type Asked } from '../asked';
import type { Cases } from '../trial';

const always = sql`1 = 1`.inMemory(() => true);

/** A query for each feature of reads, and the other features that it needs. */
const probes: Record<Exclude<SourceFeature, 'relationWrites'>, () => [Asked, ...SourceFeature[]]> = {
  text: () => [unscoped('Book', { 'title[contains]': 'a' })],
  accents: () => [unscoped('Book', { 'loose[contains]': 'cafe' }), 'text'],
  arrays: () => [unscoped('Book', { 'labels[has]': 'a' })],
  nestedFields: () => [unscoped('Book', { 'meta.pages': 2 })],
  sql: () => [unscoped('Book').with((query) => query.where(always), 'where sql`1 = 1`')],
  relations: () => [unscoped('LinkedBook', { 'author.age': 1 })],
  relatedScopes: () => [scoped('LinkedBook', { 'author.age': 1 }), 'relations'],
  includes: () => [unscoped('LinkedBook', { include: 'author' })],
  refinedIncludes: () => [unscoped('LinkedBook', { include: 'tags', 'tags[limit]': 1 }), 'includes'],
  derivedFields: () => [unscoped('DerivedBook'), 'relations'],
  cursors: () => [unscoped('Book').with((query) => query.paginate({ cursor: undefined }), 'by cursor')],
  withDeleted: () => [unscoped('Author').withDeleted()],
};

export const refusalCases: Cases = {
  async 'serves each feature that it declares, and refuses the others with a 422'(trial) {
    for (const [feature, probe] of Object.entries(probes)) {
      const [{ table, query, label }, ...others] = probe();
      const outcome = await trial.outcomeOf(label, async () => void (await trial.sources(table).list(query)));
      const isDeclared = trial.supports(feature as SourceFeature, ...others);
      trial.equal(outcome, isDeclared ? { result: null } : { refused: 'request' }, `${feature}: ${label}`);
    }
  },
};
