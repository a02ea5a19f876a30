import type { FullSource } from 'nestjs-apivalk';
import { defineSchema, defineSource, pageOf, type SourceDefinition, type SourceQuery } from 'nestjs-apivalk/source';
import { Finder, type Hit } from './finder';
import { Steps } from './steps';
import type { Store } from './store';
import { aggregate, countFacet } from './summaries';

export type Definition = SourceDefinition<Store> & Required<Pick<SourceDefinition<Store>, 'write' | 'transaction'>>;

/** A whole source, written as someone outside the package would. Tests swap its parts for broken ones. */
export function documentDefinition(store: Store, name: string, parts = { Finder, Steps }): Definition {
  const finderOf = (session: Store, query: SourceQuery) => new parts.Finder(session, query);
  function find(query: SourceQuery, session: Store, collection = name, only = (_: Hit) => true) {
    const finder = finderOf(session, query);
    const matching = finder.matching(collection).filter(only);
    const rows = finder.page(matching);
    return { rows, page: pageOf(query, rows, { ...finder.access, total: matching.length }) };
  }

  return {
    name: 'fromDocuments',
    supports: [
      'text',
      'accents',
      'arrays',
      'nestedFields',
      'sql',
      'relations',
      'relatedScopes',
      'includes',
      'refinedIncludes',
      'derivedFields',
      'cursors',
      'withDeleted',
      'relationWrites',
    ],
    session: store,
    schema: defineSchema(store.tables, name),
    read: async (query, session) => find(query, session).page,
    readRelated: async ({ from }, query, session) =>
      find(query, session, store.tables[name]!.relations[from]!.table).page,
    async readForLock(query, session) {
      const { rows, page } = find(query, session);
      const keys = rows.slice(0, query.paginator.limit).map((row) => store.keyOf(name, row));
      const wasFound = (row: Hit) => keys.includes(store.keyOf(name, row));
      return { page, relock: async (again, inner) => find(again, inner, name, wasFound).page };
    },
    async aggregate(query, plan, session) {
      const finder = finderOf(session, query);
      return aggregate(finder, finder.matching(name), plan);
    },
    facets: async (query, session) => query.facets.map((facet) => countFacet(finderOf(session, query), name, facet)),
    transaction: (session, work) => session.transaction(work),
    write: (session, work) => session.transaction((draft) => work(new parts.Steps(draft, name, finderOf))),
  };
}

export function fromDocuments(store: Store, name: string): FullSource<Store> {
  return defineSource(documentDefinition(store, name));
}
