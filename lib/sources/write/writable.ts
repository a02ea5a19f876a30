import { withId } from '../../query/conditions/with-values';
import { DeclarationError } from '../../query/errors/errors';
import type { Contract, Field, WriteKind } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import { reviveDates } from '../../query/rows/revive-dates';
import type { Row } from '../../query/rows/row';
import { firstRows } from '../../query/source/partial-reads';
import { notFound, readOne } from '../../query/source/read-one';
import type { Schema } from '../../query/source/schema';
import { FIND_MISMATCHES, type Mismatch, type Source } from '../../query/source/source';
import { versionOf } from '../../query/source/version';
import { WRITE_ENGINE, type FullSource, type Versioned, type WriteOptions } from '../../query/source/writable-source';
import { forPage, type Reader } from '../define/reader';
import type { Sessions } from '../define/sessions';
import { uncheckableReferences } from '../references';
import { relatedQuery } from './find-rows';
import { idKey } from './named-rows';
import { writableJoin } from './relations/write-relations';
import { planSimpleWrite } from './plan-simple-write';
import { Store, type Query } from './store';
import { Writes } from './writes';

/**
 * Adds the writes to a source that reads.
 *
 * @param boundTo gives the same source in a transaction.
 */
export function writable<Session, Handle>(
  reads: Source<Handle>,
  reader: Reader<Session, Handle>,
  boundTo: (sessions: Sessions<Session>) => FullSource<Handle>,
): FullSource<Handle> {
  const { schema, definition, sessions } = reader;
  const writes = new Writes(schema, (query, hasRelations, work) => {
    const info = { query: reader.view(query, (features) => hasRelations && features.relationWrites()), hasRelations };
    return sessions.inTurn((session) =>
      definition.write!(session, (steps) => work(new Store(steps, schema, reader)), info),
    );
  });
  // These wrappers are async, so that a mistake in the arguments rejects like any other error.
  const all = async <T>(query: ListQuery<T>, write: (query: Query) => Promise<Versioned<unknown>[]>) =>
    (await write(query as Query)) as Versioned<T>[];
  const one = async <T>(query: ListQuery<T>, write: (query: Query) => Promise<Versioned<unknown>[]>) =>
    (await all(query, write))[0]!;

  /** Does a write in one step, if it is simple and the source can. */
  async function atOnce(query: Query, kind: WriteKind, inputs: readonly Row[], id?: unknown) {
    const key = kind === 'create' ? [] : idKey(query, id);
    const planned = definition.writeAtOnce && planSimpleWrite(schema, query, kind, inputs, key);
    if (!planned) return undefined;
    const rows = await definition.writeAtOnce!(
      { ...planned, query: reader.view(planned.query, forPage) },
      sessions.current,
    );
    if (rows) reviveDates(planned.query.state.selection, rows);
    return rows?.map((data) => ({ data, version: versionOf(query.state, data) }));
  }
  const create = async (query: Query, inputs: readonly Row[], isBulk: boolean) =>
    (await atOnce(query, 'create', inputs)) ?? writes.create(query, inputs, isBulk);
  const update = async (query: Query, id: unknown, input: Row, options?: WriteOptions) =>
    (!options?.versions && (await atOnce(query, 'update', [input], id))) || writes.update(query, id, input, options);
  const remove = async (query: Query, id: unknown, options?: WriteOptions) =>
    (!options?.versions && (await atOnce(query, 'delete', [{}], id))) || writes.delete(query, [id], false, options);

  return {
    softDeletes: schema.softDeletes,
    get handle() {
      return reader.handle;
    },
    transaction: (work) => sessions.transaction((bound) => work(boundTo(bound)), false),
    afterCommit: (callback) => sessions.afterCommit(callback),
    [WRITE_ENGINE]: {
      schema,
      lockAll: async (query, keys) => writes.lockAll(query, keys),
      async hasRelated(query, relation, condition) {
        const first = firstRows(relatedQuery(query.with({ writes: undefined }), relation).narrowed(condition), 1);
        return reader.hasRelated(relation, first);
      },
    },
    [FIND_MISMATCHES]: (contract, use) => [
      ...(definition.findMismatches?.(contract, use) ?? []),
      ...(use === 'read' ? [] : writeMismatches(schema, contract, new Set())),
    ],
    list: (query) => reader.list(query),
    aggregate: (query, aggregation) => reader.aggregate(query, aggregation),
    pages: (query, options) => reads.pages(query, options),
    async view(query, id, { fields = [] } = {}) {
      const { contract } = query.state;
      const row = await readOne(reader, withId(query, id), fieldsNamed(contract, fields));
      if (!row) throw notFound(contract);
      return row;
    },

    create: (typed, input) => one(typed, (query) => create(query, [input], false)),
    update: (typed, id, changes, options) => one(typed, (query) => update(query, id, changes, options)),
    delete: (typed, id, options) => one(typed, (query) => remove(query, id, options)),
    restore: (typed, id, options) => one(typed, (query) => writes.restore(query, id, options)),

    createMany: (typed, inputs) => all(typed, (query) => create(query, inputs, true)),
    updateMany: (typed, items) => all(typed, (query) => writes.updateMany(query, items)),
    upsertMany: (typed, items, { by } = {}) =>
      all(typed, (query) => {
        const { contract } = query.state;
        return writes.upsert(query, items, by ? fieldsNamed(contract, [by].flat()) : contract.id);
      }),
    deleteMany: (typed, ids) => all(typed, (query) => writes.delete(query, ids, true)),

    link: async (query, id, relation, keys) => writes.link(query as Query, id, relation, 'add', keys),
    unlink: async (query, id, relation, keys) => writes.link(query as Query, id, relation, 'remove', keys),
  };
}

function fieldsNamed({ name: dto, fields }: Contract, names: readonly string[]): Field[] {
  return names.map((name) => {
    if (fields.has(name)) return fields.get(name)!;
    throw new DeclarationError(`${dto}.${name}`, 'it is no field', 'Declare it with @ApiField, as hidden if need be');
  });
}

/** What a source could not check or write, in a DTO and in the DTOs of its writable relations. */
function writeMismatches(schema: Schema, contract: Contract, seen: Set<Contract>): Mismatch[] {
  if (seen.has(contract)) return [];
  seen.add(contract);
  const onward = [...contract.relations.values()]
    .filter(({ write }) => write)
    .flatMap((relation) => {
      try {
        writableJoin(schema, contract, relation);
        return relation.write === 'nested' || relation.create
          ? writeMismatches(schema.related(relation), relation.target, seen)
          : [];
      } catch (error) {
        if (!(error instanceof DeclarationError)) throw error;
        return { message: error.message, certain: true, error };
      }
    });
  return [...uncheckableReferences(contract, schema.references(contract)), ...onward];
}
