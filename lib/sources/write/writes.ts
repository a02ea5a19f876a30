import { leavesScope } from '../../query/access/fixed-values';
import { idValues } from '../../query/conditions/with-values';
import { DeclarationError, RequestError } from '../../query/errors/errors';
import { at, placed } from '../../query/errors/placed';
import type { Field } from '../../query/fields/contract';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { Row } from '../../query/rows/row';
import { notFound, versionQuery, wholeRows } from '../../query/source/read-one';
import type { Schema } from '../../query/source/schema';
import { hasVersion, staleVersion, versionOf } from '../../query/source/version';
import type { Versioned, WriteOptions } from '../../query/source/writable-source';
import { relationInputs, writtenPaths } from '../../query/writes/relation-input';
import { asNew } from '../../query/writes/write-input';
import { findOrCreate } from './find-or-create';
import { checkKey, findRows, firstRows, hasKey, keyOf, keyText, reading, relock } from './find-rows';
import { namedTwice } from './relations/nested-children';
import { RelationWrites } from './relations/write-relations';
import { FailedStep } from './steps';
import type { Found, Key, Query, Store } from './store';
import { TableWriter } from './table-writer';

/**
 * Runs work in a transaction. It may run it again after a deadlock, unless the app's code has seen any of it.
 *
 * @param hasRelations whether it may reach other tables.
 */
export type Transact = <Result>(
  query: Query,
  hasRelations: boolean,
  work: (store: Store) => Promise<Result>,
) => Promise<Result>;

/** One row that a write names. `path` is its position in a bulk write. */
interface Named {
  readonly path: string;
  readonly key: Key;
}

/** The writes that a source offers: how each finds its rows, and what it gives back. `TableWriter` has their rules. */
export class Writes {
  constructor(
    private readonly schema: Schema,
    private readonly transact: Transact,
  ) {}

  /** @param isBulk whether errors name an item's position. */
  create(query: Query, inputs: readonly Row[], isBulk: boolean): Promise<Versioned<unknown>[]> {
    const items = inputs.map((input, index) => ({ path: isBulk ? String(index) : '', input }));
    return this.run(query, inputs, async (writer, shown) =>
      results(writer.store, shown, await writer.create(items, shown)),
    );
  }

  update(query: Query, id: unknown, input: Row, options?: WriteOptions): Promise<Versioned<unknown>[]> {
    return this.updateAll(query, [{ path: '', key: idKey(query, id) }], [input], options);
  }

  updateMany(query: Query, inputs: readonly Row[]): Promise<Versioned<unknown>[]> {
    return this.updateAll(query, namedBy(query, query.state.contract.id, inputs), inputs);
  }

  upsert(query: Query, inputs: readonly Row[], by: readonly Field[]): Promise<Versioned<unknown>[]> {
    const items = inputs.map((input, index) => ({ path: String(index), input }));
    const newItem = ({ path, input }: (typeof items)[number]) => ({ path, input: at(path, () => asNew(input)) });
    // An item without an id is new, if the source can make one up.
    const isKeyless = (input: Row) =>
      by === query.state.contract.id && by.every(({ name }) => input[name] === undefined);
    const [keyless, keyed] = [true, false].map((wanted) =>
      items.filter(({ input }) => isKeyless(input) === wanted),
    ) as [typeof items, typeof items];
    const named = namedBy(
      query,
      by,
      keyed.map(({ input }) => input),
      keyed.map(({ path }) => path),
    );

    return this.run(query, inputs, async (writer, shown) => {
      const keysOnly = reading(writer.query, []);
      const rows = await findOrCreate(
        writer,
        keysOnly,
        named.map(({ key }) => key),
        (index) => newItem(keyed[index]!),
      );
      refuseRepeats(
        named,
        rows.map(({ row }) => row.key),
      );

      const stored = keyed.flatMap((item, index) => (rows[index]!.isNew ? [] : { ...item, row: rows[index]!.row }));
      const locked = await relock(
        writer.store,
        writer.whole,
        stored.map(({ row }) => row),
      );
      const gone = stored.find((_, index) => !locked[index]);
      if (gone) throw placed(new RequestError(409, 'The row was deleted meanwhile'), gone.path);
      await writer.update(stored.map((target, index) => ({ ...target, row: locked[index]! })));
      const all = [...rows.map(({ row }) => row), ...(await writer.create(keyless.map(newItem), keysOnly))];
      const byPath = new Map([...keyed, ...keyless].map(({ path }, index) => [path, all[index]!]));
      return results(
        writer.store,
        shown,
        await reread(
          writer.store,
          shown,
          items.map(({ path }) => byPath.get(path)!),
        ),
      );
    });
  }

  delete(
    query: Query,
    ids: readonly unknown[],
    isBulk: boolean,
    options?: WriteOptions,
  ): Promise<Versioned<unknown>[]> {
    const named = ids.map((id, index) => ({
      path: isBulk ? String(index) : '',
      key: at(isBulk ? String(index) : '', () => idKey(query, id)),
    }));
    return this.run(
      query.with({ deleted: 'exclude' }),
      [],
      async (writer, shown) => {
        const rows = await locate(writer.store, shown, named, options);
        const removed = await results(writer.store, shown, rows);
        await writer.remove(rows.map((row, index) => ({ row, path: named[index]!.path })));
        return removed;
      },
      ids.length,
    );
  }

  restore(query: Query, id: unknown, options?: WriteOptions): Promise<Versioned<unknown>[]> {
    if (!this.schema.softDeletes) {
      const fix = 'Give the entity a @DeleteDateColumn, or the source a softDelete option';
      throw new DeclarationError(query.state.contract.name, 'its source has no soft delete to undo', fix);
    }
    const named = [{ path: '', key: idKey(query, id) }];
    return this.run(query.with({ deleted: 'exclude' }), [], async (writer, shown) => {
      const deleted = new TableWriter(writer.store, writer.query.withDeleted('only'));
      const [row] = await locate(writer.store, shown.withDeleted('only'), named, options);
      return results(writer.store, shown, [await deleted.restore(row!, shown)]);
    });
  }

  /** The row itself is written only if it holds the key. */
  link(query: Query, id: unknown, name: string, list: 'add' | 'remove', keys: readonly unknown[]): Promise<void> {
    const { contract } = query.state;
    const relation = contract.relations.get(name);
    if (!relation)
      throw new DeclarationError(`${contract.name}.${name}`, 'it is no relation', 'Declare it with @ApiRelation');
    if (!relation.many && list === 'add' && keys.length > 1)
      throw new DeclarationError(`${contract.name}.${name}`, 'it is to-one, and was given several keys', 'Pass one');
    const join = this.schema.join(contract, relation);
    const entries = keys.map((item, index) => ({ list, place: String(index), item }));
    const replaces = !relation.many && list === 'add' && keys.length > 0;
    const item = { path: '', input: {}, changes: [{ relation, form: 'link', path: name, replaces, entries } as const] };
    const named = [{ path: '', key: idKey(query, id) }];

    return this.transaction(query, true, async (writer) => {
      const [row] = await locate(writer.store, reading(writer.query, join.own), named);
      if (join.holder === 'own') await writer.update([{ ...item, row: row! }]);
      else await new RelationWrites(writer, [item]).dependents([row!], false);
    });
  }

  lockAll(query: Query, keys: readonly Row[]): Promise<(Row | undefined)[]> {
    const { fields, id } = query.state.contract;
    const named = keys.map((key) => ({
      key: keyOf(
        Object.keys(key).map((name) => fields.get(name)!),
        key,
      ),
    }));
    return this.transaction(query, false, async ({ store, query: own }) => {
      const rows = await findRows(
        store,
        reading(own, id),
        named.map(({ key }) => key),
      );
      if (rows.some(Boolean))
        await store.lock(
          own,
          rows.filter((row) => row !== undefined),
        );
      return rows.map((row) => row?.data);
    });
  }

  private updateAll(query: Query, named: readonly Named[], inputs: readonly Row[], options?: WriteOptions) {
    return this.run(query, inputs, async (writer, shown) => {
      const stored = await locate(writer.store, writer.whole, named, options);
      const rows = await writer.update(
        stored.map((row, index) => ({ path: named[index]!.path, input: inputs[index]!, row })),
        shown,
      );
      // A row that is unchanged was read without the relations that the input names.
      const isLacking =
        shown.state.picks.length > query.state.picks.length && rows.some((row, index) => row === stored[index]);
      return results(writer.store, shown, isLacking ? await reread(writer.store, shown, rows) : rows);
    });
  }

  /** @param work gets the query for its results, which includes the relations that the inputs write. */
  private async run(
    query: Query,
    inputs: readonly Row[],
    work: (writer: TableWriter, shown: Query) => Promise<Versioned<unknown>[]>,
    count = inputs.length,
  ): Promise<Versioned<unknown>[]> {
    const { contract, context, settings } = query.state;
    if (count > settings.limits.bulkItems)
      throw RequestError.invalid(limitExceeded('bulkItems', settings.limits).at('body'));
    const hasRelations = inputs.some((input) => relationInputs(contract, input).length > 0);
    const written = hasRelations ? writtenPaths(contract, inputs, context?.identity) : [];
    const rows = await this.transaction(query, hasRelations, (writer) =>
      work(writer, wholeRows(written.length > 0 ? writer.query.picking(written) : writer.query)),
    );
    if (written.length === 0) return rows;
    const { selection } = query.picking(written).state;
    return rows.map((row) => ({ ...row, selection }));
  }

  private async transaction<Result>(
    query: Query,
    hasRelations: boolean,
    work: (writer: TableWriter) => Promise<Result>,
  ): Promise<Result> {
    const own = query.state.writes ? query.with({ writes: undefined }) : query;
    try {
      return await this.transact(own, hasRelations, (store) => work(new TableWriter(store, own)));
    } catch (error) {
      throw error instanceof FailedStep ? await error.explain() : error;
    }
  }
}

function idKey({ state }: Query, id: unknown): Key {
  const key = keyOf(state.contract.id, idValues(state.contract, id));
  checkKey(key, state.settings.timezone);
  return key;
}

/** The items of a bulk write, by some of their fields. Those that a nested path fixes need not be repeated. */
function namedBy(
  { state }: Query,
  fields: readonly Field[],
  inputs: readonly Row[],
  paths = inputs.map((_, index) => String(index)),
): Named[] {
  const named = inputs.map((input, index) => {
    const key = keyOf(fields, input).filter(
      ({ field, value }) => value !== undefined || !state.parentFields?.includes(field),
    );
    at(paths[index]!, () => checkKey(key, state.settings.timezone));
    return { path: paths[index]!, key };
  });
  refuseRepeats(
    named,
    named.map(({ key }) => keyText(key)),
  );
  return named;
}

function refuseRepeats(named: readonly Named[], identities: readonly unknown[]): void {
  const seen = new Set();
  const repeated = identities.findIndex((identity) => seen.size === seen.add(identity).size);
  if (repeated >= 0) throw RequestError.invalid(namedTwice.at(named[repeated]!.path));
}

// The lock comes first: under REPEATABLE READ, a read before it would pin a snapshot from before the last writer.
async function locate(
  store: Store,
  query: Query,
  named: readonly Named[],
  { versions }: WriteOptions = {},
): Promise<Found[]> {
  if (named.length === 0) return [];
  const keys = named.map(({ key }) => key);
  await store.lock(query.narrowed(hasKey(query, keys)));
  const rows = await findRows(store, query, keys, true);
  if (rows.includes(undefined)) throw placed(notFound(query.state.contract), named[rows.indexOf(undefined)]!.path);
  const found = rows as Found[];
  refuseRepeats(
    named,
    found.map(({ key }) => key),
  );
  if (versions && !hasVersion(versions, (await results(store, query, found))[0]!.version)) throw staleVersion();
  return found;
}

async function reread(store: Store, query: Query, rows: readonly Found[]): Promise<Found[]> {
  if (rows.length === 0) return [];
  const fresh = new Map((await store.read(firstRows(query, rows.length), rows)).map((row) => [row.key, row]));
  return rows.map(({ key }) => fresh.get(key) ?? raise(leavesScope()));
}

/** The rows with their versions, and without the keys that were read only to write them. */
async function results(store: Store, shown: Query, rows: readonly Found[]): Promise<Versioned<unknown>[]> {
  const viewing = versionQuery(shown);
  const viewed = viewing ? await reread(store, wholeRows(viewing), rows) : rows;
  const { fields, includes } = shown.state.selection;
  const names = new Set([...fields, ...includes.map(({ relation }) => relation)].map(({ name }) => name));
  return rows.map(({ data }, index) => ({
    data:
      Object.keys(data).length > names.size
        ? Object.fromEntries(Object.entries(data).filter(([name]) => names.has(name)))
        : data,
    version: versionOf(shown.state, viewed[index]!.data),
  }));
}

function raise(error: Error): never {
  throw error;
}
