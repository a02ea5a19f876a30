import { isDeepStrictEqual } from 'node:util';
import { checkFixedValues, leavesScope, withFixedValues } from '../../query/access/fixed-values';
import { everyRow } from '../../query/access/row-scope';
import { and, not, or, some, TRUE, type Condition } from '../../query/conditions/condition';
import { withId } from '../../query/conditions/with-values';
import { DeclarationError, RequestError } from '../../query/errors/errors';
import type { ListQuery } from '../../query/list-query';
import type { Row } from '../../query/rows/row';
import { notFound, readOne } from '../../query/source/read-one';
import { hasVersion, staleVersion } from '../../query/source/version';
import type { Versioned, WriteOptions } from '../../query/source/writable-source';
import { Invalid } from '../../query/values/invalid';
import { assignmentsOf, type Assignment } from './assignments';
import type { Reference, Store } from './store';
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
  ) {}

  async create<T>(typed: ListQuery<T>, input: Partial<T>): Promise<Versioned<T>> {
    const query = typed as Query;
    const { contract, settings } = query.state;
    const filled: Row = withFixedValues(input, query.scopeOf(contract).values, settings.timezone);
    const lost = contract.id.find(({ name }) => UNREACHABLE.includes(filled[name]));
    if (lost) throw RequestError.invalid(unreachable.at(lost.name));
    const assigned = assignmentsOf(contract, filled, settings.timezone);

    return this.transact({ query, assigned, removes: false }, async (store) => {
      const id = await store.insert(query, assigned);
      return readBack(store, withId(typed, id), assigned);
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
      await target.update(assigned);
      return readBack(store, query, assigned);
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

async function readBack<T>(store: Store, query: ListQuery<T>, assigned: readonly Assignment[]): Promise<Versioned<T>> {
  const references = store
    .references(query as Query)
    .filter(({ fields }) => assigned.some(({ field, value }) => value != null && fields.includes(field)));
  const row = await readOne(store.source, query.narrowed(and(references.map(isReachable))));
  if (row) return row;

  // A related row outside the caller's scope answers as a missing one does, so that ids cannot be probed.
  const { contract, scopes } = query.state;
  const anywhere = query.with({ scopes: scopes && new Map([...scopes, [contract, everyRow]]) });
  for (const reference of references) {
    if (await readOne(store.source, anywhere.narrowed(not(isReachable(reference)))))
      throw violation('reference', reference.fields);
  }
  throw leavesScope();
}

function isReachable({ relation, fields, certain }: Reference): Condition {
  const unset = certain
    ? fields.map((field) => not({ kind: 'present', field }))
    : [not({ kind: 'some', relation, condition: TRUE, scoped: false })];
  return or([...unset, some([relation], TRUE)]);
}
