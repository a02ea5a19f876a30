import { markChecked } from '../../query/access/scoped-viewer';
import { some, TRUE, type Condition } from '../../query/conditions/condition';
import type { Relation } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import { reviveDates } from '../../query/rows/revive-dates';
import type { Reference, Schema } from '../../query/source/schema';
import type { SourceQuery } from '../../query/source/source-query';
import type { FeatureCheck } from '../define/features';
import { lacks } from '../define/lacks';
import { forPage, type Reader } from '../define/reader';
import type { Assignment } from './assignments';
import type { Attempt, Change, Found, Key, Link, Reach, WriteSteps } from './write-steps';

export type Query = ListQuery<unknown>;

/** An `Attempt` with the `ListQuery` that `TableWriter` uses, in place of the `SourceQuery`. */
export interface Tried extends Omit<Attempt, 'query'> {
  readonly query: Query;
}

/** A source's steps on one table, as `TableWriter` calls them. It refuses what the source does not support. */
export class Store {
  constructor(
    private readonly steps: WriteSteps,
    readonly schema: Schema,
    private readonly source: Pick<Reader<unknown, unknown>, 'view'> & {
      readonly definition: { readonly name: string };
    },
  ) {}

  get isObserved(): boolean {
    return this.steps.isObserved ?? false;
  }

  get hasReach(): boolean {
    return this.steps.reach !== undefined;
  }

  related(relation: Relation): Store {
    const schema = this.schema.related(relation);
    return new Store(this.having('related', `write ${relation.name}`).related(relation), schema, this.source);
  }

  savepoint<Result>(work: (inner: Store) => Promise<Result>): Promise<Result> {
    return this.steps.savepoint((inner) => work(new Store(inner, this.schema, this.source)));
  }

  async explain(error: unknown, tried: Tried): Promise<unknown> {
    return this.steps.explain ? await this.steps.explain(error, { ...tried, query: this.view(tried.query) }) : error;
  }

  async read(query: Query, among?: readonly Found[]): Promise<Found[]> {
    const found = await this.steps.read(this.source.view(query, forPage, this.schema), among);
    const rows = found.map(({ data }) => data);
    reviveDates(query.state.selection, rows);
    markChecked(query.state.selection, rows);
    return found;
  }

  lock(query: Query, among?: readonly Found[]): Promise<void> {
    return this.steps.lock(this.view(query), among);
  }

  reach(query: Query, reference: Reference, keys: readonly Key[], condition: Condition): Promise<Reach> {
    const { relation } = reference;
    const view = this.source.view(
      query,
      (features) => features.condition(some([relation], condition), []),
      this.schema,
    );
    return this.having('reach', `check a reference to ${relation.name}`).reach(view, reference, keys, condition);
  }

  insert(query: Query, rows: readonly (readonly Assignment[])[]): Promise<Key[]> {
    return this.steps.insert(this.view(query), rows);
  }

  update(query: Query, changes: readonly Change[]): Promise<void> {
    return this.steps.update(this.view(query), changes);
  }

  remove(query: Query, rows: readonly Found[]): Promise<void> {
    return this.steps.remove(this.view(query), rows);
  }

  markDeleted(query: Query, rows: readonly Found[], deleted: boolean): Promise<void> {
    return this.having('markDeleted', 'delete softly').markDeleted(this.view(query), rows, deleted);
  }

  links(query: Query, relation: Relation, parents: readonly Found[], among?: readonly Found[]): Promise<Link[]> {
    const view = this.source.view(query, (features) => features.condition(some([relation], TRUE), []), this.schema);
    return this.having('links', `link ${relation.name}`).links(view, relation, parents, among);
  }

  link(query: Query, relation: Relation, links: readonly Link[]): Promise<void> {
    return this.having('link', `link ${relation.name}`).link(this.view(query), relation, links);
  }

  unlink(query: Query, relation: Relation, links: readonly Link[]): Promise<void> {
    return this.having('unlink', `unlink ${relation.name}`).unlink(this.view(query), relation, links);
  }

  private view(query: Query): SourceQuery {
    return this.source.view(query, forRows, this.schema);
  }

  private having<Step extends keyof WriteSteps>(step: Step, ability: string): Pick<Required<WriteSteps>, Step> {
    if (this.steps[step]) return this.steps as Required<WriteSteps>;
    throw lacks(this.source.definition, `the write step ${step}`, ability);
  }
}

function forRows(features: FeatureCheck): void {
  features.rows();
}
