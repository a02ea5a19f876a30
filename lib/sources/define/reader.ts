import { DeclarationError, RequestError } from '../../query/errors/errors';
import type { Relation } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import { badCursor } from '../../query/paging/cursor';
import { Page } from '../../query/paging/page';
import type { PageContent } from '../../query/paging/page-content';
import {
  planAggregation,
  toAggregates,
  type Aggregates,
  type Aggregation,
  type AggregationPlan,
} from '../../query/rows/aggregation';
import type { FacetValue } from '../../query/rows/facets';
import { outputValue } from '../../query/rows/project';
import type { Schema } from '../../query/source/schema';
import { SourceQuery } from '../../query/source/source-query';
import { checkGroupCount } from '../response-budget';
import { isShortened, withWholePosition } from '../whole-position';
import { everyFeature, FeatureCheck, notSupported } from './features';
import { flatSchema } from './flat-schema';
import { frozen, FrozenQuery } from './frozen-query';
import { lacks } from './lacks';
import type { Sessions } from './sessions';
import type { SourceDefinition, SourcePage } from './source-definition';

type Query = ListQuery<unknown>;

/** The reads that every source offers, on top of its definition. */
export class Reader<Session, Handle> {
  readonly schema: Schema;

  constructor(
    readonly definition: SourceDefinition<Session, Handle>,
    readonly sessions: Sessions<Session>,
  ) {
    this.schema = definition.schema ?? flatSchema;
  }

  get handle(): Handle {
    const { definition, sessions } = this;
    return definition.handle ? definition.handle(sessions.current) : (sessions.current as unknown as Handle);
  }

  /** Converts a query to what the definition gets. @param check refuses a query that needs an unsupported feature. */
  view(query: Query, check: (features: FeatureCheck, view: SourceQuery) => void, schema = this.schema): SourceQuery {
    const { supports } = this.definition;
    if (supports === everyFeature) return new SourceQuery(query, schema);
    const view = new FrozenQuery(query, schema);
    check(new FeatureCheck(view, supports), view);
    return view;
  }

  async list<T>(typed: ListQuery<T>): Promise<Page<T>> {
    const { definition, sessions } = this;
    let query = typed as Query;
    const { aggregation, facets } = query.state;
    if (isShortened(query)) query = await this.withWholeKeys(query);
    const page = await definition.read(this.view(query, forPage), sessions.current);
    return this.page(
      typed,
      page,
      aggregation && (await this.compute(query, aggregation)),
      facets && (await this.count(query)),
    );
  }

  async aggregate<T, const Asked extends Aggregation<T>>(
    query: ListQuery<T>,
    asked: Asked,
  ): Promise<Aggregates<T, Asked>> {
    const plan = planAggregation(query.state.contract, asked as Aggregation);
    return (await this.compute(query as Query, plan)) as Aggregates<T, Asked>;
  }

  /** Whether the table at the other end of a relation has a row for a query. */
  async hasRelated(relation: Relation, query: Query): Promise<boolean> {
    const { definition, sessions, schema } = this;
    if (!definition.readRelated) throw lacks(definition, 'readRelated', `look for a row of ${relation.name}`);
    const view = this.view(query, forPage, schema.related(relation));
    return (await definition.readRelated(relation, view, sessions.current)).data.length > 0;
  }

  /** Reads a page, and can then lock its rows and read them afresh in a transaction. */
  async listForLock<T>(typed: ListQuery<T>) {
    const { definition, sessions } = this;
    if (!definition.readForLock) throw lacks(definition, 'readForLock', 'lock the rows of a batch');
    const query = isShortened(typed as Query) ? await this.withWholeKeys(typed as Query) : (typed as Query);
    const found = await definition.readForLock(this.view(query, forPage), sessions.current);
    const again = query.paginate({ offset: 0 }) as ListQuery<T>;
    const relock = async (bound: Sessions<Session>) =>
      this.page(again, await found.relock(this.view(again as Query, forPage), bound.current)).data;
    return { page: this.page(typed, found.page), relock };
  }

  private page<T>(query: ListQuery<T>, found: SourcePage, aggregates?: unknown, facets?: FacetValue[][]): Page<T> {
    const { data, more, total, totalIsEstimate, edges } = found;
    if (!edges && data.length > 0 && query.paginator.strategy === 'cursor')
      throw new DeclarationError(
        this.definition.name,
        'it gave a cursor page without edges',
        'Make the page with pageOf',
      );
    const needsWholeKeys = !this.definition.positionOf;
    const content = {
      data,
      more,
      total,
      totalIsEstimate,
      edges,
      datesAsText: true,
      needsWholeKeys,
      aggregates,
      facets,
    };
    return new Page(query, content as PageContent<T>);
  }

  private withWholeKeys(query: Query): Promise<Query> {
    const { definition, sessions } = this;
    return withWholePosition(query, this, (probe, at) => {
      if (definition.positionOf) return definition.positionOf(this.view(probe, forPage), at, sessions.current);
      throw RequestError.invalid(badCursor.at(query.state.settings.parameters.cursor || 'cursor'));
    });
  }

  private async compute(query: Query, plan: AggregationPlan): Promise<unknown> {
    const { definition, sessions } = this;
    if (!definition.aggregate) throw lacks(definition, 'aggregate', 'compute aggregates');
    const view = this.view(query, (features) => {
      features.rows();
      for (const { path } of [...plan.measures, ...(plan.groups ?? [])]) features.path(path);
    });
    const groups = await definition.aggregate(
      view,
      view instanceof FrozenQuery ? frozen(plan) : plan,
      sessions.current,
    );
    checkGroupCount(groups.length, view);
    return toAggregates(plan, groups);
  }

  private async count(query: Query): Promise<FacetValue[][] | undefined> {
    const { definition, sessions } = this;
    const view = this.view(query, (features, { facets }) => {
      for (const { condition, path } of facets) {
        features.rows(condition);
        features.path(path);
      }
    });
    const { facets } = view;
    if (facets.length === 0) return [];
    if (!definition.facets) throw notSupported(facets[0]!.name, 'facets');
    const found = await definition.facets(view, sessions.current);
    return facets.map(({ path, limit }, at) =>
      found[at]!.slice(0, limit).map(({ value, count }) => ({ value: outputValue(path.field, value, 'list'), count })),
    );
  }
}

export function forPage(features: FeatureCheck): void {
  features.page();
}
