import type { Position } from '../../query/paging/paginator';
import type { SourceQuery } from '../../query/source/source-query';
import { everyFeature } from '../define/features';
import { pageOf, positionOfRow } from '../define/page-of';
import type { SourceDefinition, SourcePage } from '../define/source-definition';
import { Transaction } from '../transaction';
import { aggregateRows } from './aggregate-rows';
import type { ArrayOptions } from './array-options';
import { ArrayQuery } from './array-query';
import { countFacet } from './count-facet';
import { arraySchema, linkOf } from './write/array-schema';
import { Draft } from './write/draft';

/** The transaction that a source of arrays is bound to, if any. */
export type ArraySession = Transaction<Draft> | undefined;

/** The reading half of a source over an array. */
export function arrayDefinition(
  rows: readonly object[],
  options: ArrayOptions,
): SourceDefinition<ArraySession, undefined> {
  /** Runs work on the rows as the caller's transaction has left them. */
  // eslint-disable-next-line @typescript-eslint/require-await -- errors must reject, as on every other source
  async function step<Result>(query: SourceQuery, bound: ArraySession, work: (reader: ArrayQuery) => Result) {
    const [draft, reader] = [Draft.around(bound)?.session, new ArrayQuery(query, options)];
    return draft ? draft.step(() => work(reader)) : work(reader);
  }
  const read = (query: SourceQuery, bound: ArraySession) => step(query, bound, (reader) => readPage(reader, rows));

  return {
    name: 'fromArray',
    supports: everyFeature,
    schema: arraySchema(rows, options),
    handle: () => undefined,
    read,
    aggregate: (query, plan, bound) =>
      step(query, bound, (reader) => aggregateRows(reader, reader.matching(rows), plan)),
    facets: (query, bound) =>
      step(query, bound, (reader) => query.facets.map((facet) => countFacet(reader, rows, facet))),
    positionOf: (query, at, bound) => step(query, bound, (reader) => positionLike(reader, rows, at)),
    readRelated(relation, query, bound) {
      const link = linkOf(options, relation);
      return arrayDefinition(link.rows, link).read(query, bound);
    },
    // Batches over an array have nothing to roll back or lock.
    async readForLock(query, bound) {
      const page = await read(query, bound);
      return { page, relock: () => Promise.resolve(page) };
    },
    transaction: (bound, work) => work(bound),
    afterCommit: (_, callback) => Transaction.afterAll(callback),
  };
}

function readPage(reader: ArrayQuery, rows: readonly object[]): SourcePage {
  const { query } = reader;
  const {
    order,
    selection,
    paginator: { offset, limit },
  } = query;
  reader.admit(order.flatMap((key) => key.relations));
  const matching = reader.matching(rows);
  const { afterCursor } = query;
  const sorted = reader.sort(afterCursor ? matching.filter(reader.test(afterCursor)) : matching, order);
  reader.admitIncludes(selection);
  const found = sorted.slice(offset, offset + limit + 1).map(({ row }) => row);
  return pageOf(query, found, { ...reader.access, total: matching.length });
}

/** The position of the row whose id is in `position`. */
function positionLike(reader: ArrayQuery, rows: readonly object[], position: Position): Position | undefined {
  const { order, contract } = reader.query;
  const isId = order.map(({ relations, field }) => relations.length === 0 && contract.id.includes(field));
  const positions = reader.matching(rows).map((row) => positionOfRow(reader.query, row, reader.access));
  return positions.find((other) => other.every((value, at) => !isId[at] || value === position[at]));
}
