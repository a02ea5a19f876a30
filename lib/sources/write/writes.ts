import { DeclarationError, RequestError } from '../../query/errors/errors';
import { at, placed } from '../../query/errors/placed';
import type { Field } from '../../query/fields/contract';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { Row } from '../../query/rows/row';
import { reading } from '../../query/source/partial-reads';
import { wholeRows } from '../../query/source/read-one';
import type { Schema } from '../../query/source/schema';
import type { Versioned, WriteOptions } from '../../query/source/writable-source';
import { relationInputs, writtenPaths } from '../../query/writes/relation-input';
import { asNew } from '../../query/writes/write-input';
import { findOrCreate } from './find-or-create';
import { findRows, keyOf, relock } from './find-rows';
import { idKey, locate, namedBy, refuseRepeats, type Named } from './named-rows';
import { RelationWrites } from './relations/write-relations';
import { reread, results } from './results';
import { FailedStep } from './steps';
import type { Query, Store } from './store';
import { TableWriter } from './table-writer';

/**
 * Runs work in a transaction. It may retry after a deadlock, unless the app's code has already run inside it.
 *
 * @param hasRelations whether the work may touch other tables.
 */
export type Transact = <Result>(
  query: Query,
  hasRelations: boolean,
  work: (store: Store) => Promise<Result>,
) => Promise<Result>;

/** The writes that a source offers: how each finds its rows, and what it returns. Their rules are in `TableWriter`. */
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
    // An item without an id is new, if the source can generate one.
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

  /** The row itself is updated only if it holds the foreign key. */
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
