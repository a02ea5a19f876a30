import { isDeepStrictEqual } from 'node:util';
import { checkFixedValues, leavesScope, withFixedValues } from '../../query/access/fixed-values';
import { and, not } from '../../query/conditions/condition';
import { withId } from '../../query/conditions/with-values';
import { DeclarationError, RequestError } from '../../query/errors/errors';
import type { Contract } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import type { Row } from '../../query/rows/row';
import { notFound, readOne } from '../../query/source/read-one';
import { hasVersion, staleVersion } from '../../query/source/version';
import type { Versioned, WriteOptions } from '../../query/source/writable-source';
import { Invalid } from '../../query/values/invalid';
import type { Reference } from '../references';
import { assignmentsOf, type Assignment } from './assignments';
import { checkReferences, isReachable } from './check-references';
import type { Store } from './store';
import { violation } from './violation';

type Query = ListQuery<unknown>;

/** Runs work in a transaction, and translates the faults of its constraints. `assigned` grows as the work goes. */
export type Transact = <Result>(
  write: { readonly query: Query; readonly assigned: readonly Assignment[]; readonly removes: boolean },
  work: (store: Store) => Promise<Result>,
) => Promise<Result>;

/** No URL could reach a row with such an id: clients resolve dots before they send a path. */
const UNREACHABLE: readonly unknown[] = ['', '.', '..'];
const unreachable = new Invalid('invalid_value', 'must not be empty, "." or ".."');

/**
 * What a write means, on every source. The row is read back under the caller's own query before the commit, so whatever
 * a scope says, and whatever defaults, triggers and listeners did, no row can end up outside it.
 */
export class Writes {
  constructor(
    private readonly transact: Transact,
    private readonly softDeletes: boolean,
    private readonly references: (contract: Contract) => readonly Reference[],
  ) {}

  async create<T>(typed: ListQuery<T>, input: Partial<T>): Promise<Versioned<T>> {
    const query = typed as Query;
    const { contract, settings } = query.state;
    const filled: Row = withFixedValues(input, query.scopeOf(contract).values, settings.timezone);
    const lost = contract.id.find(({ name }) => UNREACHABLE.includes(filled[name]));
    if (lost) throw RequestError.invalid(unreachable.at(lost.name));
    const assigned = assignmentsOf(contract, filled, settings.timezone);

    return this.transact({ query, assigned, removes: false }, async (store) => {
      const written = await checkReferences(store, query, this.references(contract), assigned);
      const id = await store.insert(query, assigned);
      return readBack(store, withId(typed, id), written);
    });
  }

  async update<T>(typed: ListQuery<T>, id: unknown, changes: Partial<T>, options?: WriteOptions) {
    const query = withId(typed, id);
    const { contract, settings } = query.state;
    const given = Object.entries(changes).filter(([name]) => !contract.id.some((field) => field.name === name));
    const assigned: Assignment[] = [];

    return this.transact({ query: query as Query, assigned, removes: false }, async (store) => {
      const { target, row } = await locate(store, query, options);
      const changed = Object.fromEntries(
        given.filter(([name, value]) => !isDeepStrictEqual(value, (row.data as Row)[name])),
      );
      checkFixedValues(changed, query.scopeOf(contract).values, settings.timezone);
      assigned.push(...assignmentsOf(contract, changed, settings.timezone));
      if (assigned.length === 0) return row;
      const written = await checkReferences(store, query as Query, this.references(contract), assigned);
      await target.update(assigned);
      return readBack(store, query, written);
    });
  }

  async delete<T>(typed: ListQuery<T>, id: unknown, options?: WriteOptions): Promise<Versioned<T>> {
    const query = withId(typed, id).with({ deleted: 'exclude' });
    return this.transact({ query: query as Query, assigned: [], removes: true }, async (store) => {
      const { target, row } = await locate(store, query, options);
      await (this.softDeletes ? target.markDeleted(true) : target.remove());
      return row;
    });
  }

  async restore<T>(typed: ListQuery<T>, id: unknown, options?: WriteOptions): Promise<Versioned<T>> {
    if (!this.softDeletes) {
      const fix = 'Give the entity a @DeleteDateColumn, or the source a softDelete option';
      throw new DeclarationError(typed.state.contract.name, 'its source has no soft delete to undo', fix);
    }
    const query = withId(typed, id).with({ deleted: 'exclude' });
    return this.transact({ query: query as Query, assigned: [], removes: false }, async (store) => {
      const { target } = await locate(store, query.withDeleted('only'), options);
      await target.markDeleted(false);
      return readBack(store, query, []);
    });
  }
}

// The lock comes first: under REPEATABLE READ, a read before it would pin a snapshot from before the last writer.
async function locate<T>(store: Store, query: ListQuery<T>, { versions }: WriteOptions = {}) {
  const target = await store.lock(query as Query);
  const row = target && (await readOne(store.source, query));
  if (!row) throw notFound();
  if (versions && !hasVersion(versions, row.version)) throw staleVersion();
  return { target, row };
}

/** References are checked again, since a listener or a trigger may have changed them. */
async function readBack<T>(store: Store, query: ListQuery<T>, references: readonly Reference[]): Promise<Versioned<T>> {
  const row = await readOne(store.source, query.narrowed(and(references.map(isReachable))));
  if (row) return row;
  for (const reference of references) {
    if (await readOne(store.source, query.narrowed(not(isReachable(reference)))))
      throw violation('reference', reference.fields);
  }
  throw leavesScope();
}
