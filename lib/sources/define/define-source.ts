import { DeclarationError } from '../../query/errors/errors';
import { FIND_MISMATCHES, type Source } from '../../query/source/source';
import type { FullSource } from '../../query/source/writable-source';
import { writable } from '../write/writable';
import { batches } from './batches';
import { everyFeature } from './features';
import { lacks } from './lacks';
import { Reader } from './reader';
import { sessionsOf, type Sessions } from './sessions';
import type { SourceDefinition } from './source-definition';

/**
 * Makes a source over any store. The definition supplies the storage. Row scopes, cursors, batches, and the rules of
 * single, bulk and relation writes are the same as for the package's own sources, which are made in this way too.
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
  const { name, supports } = definition;
  const unknown = supports === everyFeature ? undefined : supports.find((feature) => !everyFeature.includes(feature));
  if (unknown !== undefined)
    throw new DeclarationError(name, `it supports "${unknown}", which is no feature`, `Use ${everyFeature.join(', ')}`);
  if (definition.write && !definition.transaction) throw lacks(definition, 'transaction', 'write without transactions');
  return sourceOn(definition, sessionsOf(definition));
}

function sourceOn<Session, Handle>(
  definition: SourceDefinition<Session, Handle>,
  sessions: Sessions<Session>,
): Source<Handle> {
  const reader = new Reader(definition, sessions);
  const boundTo = (bound: Sessions<Session>) => sourceOn(definition, bound);
  const source: Source<Handle> = {
    list: (query) => reader.list(query),
    aggregate: (query, aggregation) => reader.aggregate(query, aggregation),
    pages: (query, options) => batches(reader, boundTo, query, options),
    [FIND_MISMATCHES]: definition.findMismatches?.bind(definition),
  };
  return definition.write
    ? writable(source, reader, boundTo as (bound: Sessions<Session>) => FullSource<Handle>)
    : source;
}
