import { FIND_UNSUPPORTED, type RouteNeeds } from '../../query/source/route-needs';
import { FIND_MISMATCHES, type Source } from '../../query/source/source';
import type { FullSource } from '../../query/source/writable-source';
import { writable } from '../write/writable';
import { batches } from './batches';
import { checkDefinition } from './check-definition';
import { everyFeature } from './features';
import { findUnsupported } from './find-unsupported';
import { Reader } from './reader';
import { sessionsOf, type Sessions } from './sessions';
import type { SourceDefinition } from './source-definition';

/**
 * Creates a custom source for any store. The definition only reads and writes the data. Row scopes, cursors, batches,
 * and the rules of single, bulk and relation writes work as in the built-in sources, which use this function too.
 *
 * @example
 * ```ts
 * defineSource({ name: 'fromIndex', supports: ['text'], read: async (query) => pageOf(query, await search(query)) });
 * ```
 */
export function defineSource<Session = undefined, Handle = Session>(
  definition: SourceDefinition<Session, Handle> &
    Required<Pick<SourceDefinition<Session, Handle>, 'write' | 'transaction'>>,
): FullSource<Handle>;
export function defineSource<Session = undefined, Handle = Session>(
  definition: SourceDefinition<Session, Handle>,
): Source<Handle>;
export function defineSource<Session, Handle>(definition: SourceDefinition<Session, Handle>): Source<Handle> {
  if (definition.supports !== everyFeature) checkDefinition(definition);
  return sourceOn(definition, sessionsOf(definition));
}

const DEFINITION = Symbol('apivalk definition');

/** What a source was made from, if `defineSource` has made it. */
export function definitionOf(source: Source): SourceDefinition<unknown, unknown> | undefined {
  return (source as { [DEFINITION]?: SourceDefinition<unknown, unknown> })[DEFINITION];
}

function sourceOn<Session, Handle>(
  definition: SourceDefinition<Session, Handle>,
  sessions: Sessions<Session>,
): Source<Handle> {
  const reader = new Reader(definition, sessions);
  const boundTo = (bound: Sessions<Session>) => sourceOn(definition, bound);
  const reads: Source<Handle> = {
    list: (query) => reader.list(query),
    aggregate: (query, aggregation) => reader.aggregate(query, aggregation),
    pages: (query, options) => batches(reader, boundTo, query, options),
    [FIND_MISMATCHES]: definition.findMismatches?.bind(definition),
  };
  const source = definition.write
    ? writable(reads, reader, boundTo as (bound: Sessions<Session>) => FullSource<Handle>)
    : reads;
  return Object.assign(source, {
    [DEFINITION]: definition,
    [FIND_UNSUPPORTED]: (needs: RouteNeeds) => findUnsupported(definition, needs),
  });
}
