import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Condition } from '../../../query/conditions/condition';
import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Field } from '../../../query/fields/contract';
import { scalarValue } from '../../../query/in-memory/read-row';
import type { ListQuery } from '../../../query/list-query';
import { valueAt, type Row } from '../../../query/rows/row';
import { copyOf, setAt } from '../../../query/rows/set-at';
import type { Reference } from '../../references';
import { Transaction } from '../../transaction';
import type { Assignment } from '../../write/assignments';
import type { LockedRow, Reach, Store } from '../../write/store';
import { violation } from '../../write/violation';
import type { ArrayOptions } from '../array-options';
import { fieldsAt } from '../array-references';
import { ArraySource } from '../array-source';
import { Draft } from './draft';

/** By array, the highest id given out, so that a deleted row's is not given again. */
const lastIds = new WeakMap<object[], bigint>();

/* eslint-disable @typescript-eslint/require-await -- errors must reject, as on every other source */
export class ArrayStore implements Store {
  readonly source: ArraySource;
  private readonly draft: Draft;

  constructor(
    private readonly rows: object[],
    private readonly options: ArrayOptions,
    transaction: Transaction<Draft>,
  ) {
    this.source = new ArraySource(rows, options, transaction);
    this.draft = transaction.session;
  }

  async reach(
    query: ListQuery<unknown>,
    { relation }: Reference,
    keys: readonly (readonly Assignment[])[],
    condition: Condition,
  ): Promise<Reach> {
    const { rows, on } = this.options.relations![relation.from]!;
    const reader = this.source.reader(query);
    const [isVisible, passes] = [reader.visibility(relation, true), reader.test(condition)];
    const reachOf = (key: readonly Assignment[]): Reach => {
      const related = rows.filter((row) =>
        key.every(({ field, value }) => isDeepStrictEqual(value, at(row, on[field.from.join('.')]!))),
      );
      if (related.length === 0) return 'missing';
      const visible = related.filter(isVisible);
      return visible.some(passes) ? 'found' : visible.length > 0 ? 'outside' : 'hidden';
    };
    return this.draft.step(() => keys.map(reachOf).find((reach) => reach !== 'found') ?? 'found');
  }

  async insert({ state: { contract } }: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row> {
    return this.draft.step(() => {
      const generated = contract.id
        .filter((id) => !assignments.some(({ field, value }) => field === id && value != null))
        .map((field) => ({ field, value: this.generate(contract, field) }));
      const row = this.changes(contract, {}, [...assignments, ...generated]);
      this.draft.add(this.rows, row);
      return Object.fromEntries(contract.id.map(({ name, from }) => [name, valueAt(row, from)]));
    });
  }

  async lock(query: ListQuery<unknown>): Promise<LockedRow | undefined> {
    const { rows, options, draft, source } = this;
    const { contract } = query.state;
    const [row] = draft.step(() => source.matching(query, source.reader(query)));
    return (
      row && {
        update: async (assignments) => draft.step(() => draft.assign(row, this.changes(contract, row, assignments))),
        remove: async () => {
          for (const field of contract.id) this.notice(field, row);
          draft.remove(rows, row);
        },
        markDeleted: async (deleted) => draft.assign(row, { [options.softDelete!]: deleted ? new Date() : null }),
      }
    );
  }

  /** The properties that some assignments give a row, once they have passed the constraints. */
  private changes(contract: Contract, row: object, assignments: readonly Assignment[]): Row {
    const next = copyOf(row) as Row;
    for (const { field, value } of assignments) setAt(next, field.from, value);
    const changed = new Set(assignments.map(({ field }) => field.from[0]!));
    const touches = (properties: readonly string[]) => properties.some((path) => changed.has(path.split('.')[0]!));
    const others = this.rows.filter((other) => other !== row);

    const hasSameId = (other: object) =>
      contract.id.every((field) => scalarValue(field, other) === scalarValue(field, next));
    const id = contract.id.map(({ from }) => from.join('.'));
    const unique = (this.options.unique ?? []).map((properties) => [properties].flat());
    const isPartOfKey = unique.some((properties) => id.every((property) => properties.includes(property)));
    if (!isPartOfKey && touches(id) && others.some(hasSameId)) throw violation('unique', contract.id);
    for (const properties of unique.filter(touches)) {
      const on = Object.fromEntries(properties.map((property) => [property, property]));
      if (others.some((other) => isLinked(next, other, on))) throw violation('unique', fieldsAt(contract, properties));
    }

    for (const [name, { rows, on }] of Object.entries(this.options.relations ?? {})) {
      const properties = Object.keys(on);
      if (!touches(properties) || [...contract.relations.values()].some(({ from, many }) => many && from === name))
        continue;
      next[name] = rows.find((related) => isLinked(next, related, on)) ?? null;
      changed.add(name);
      if (!next[name] && properties.every((property) => at(next, property) != null))
        throw violation('reference', fieldsAt(contract, properties));
    }
    return Object.fromEntries([...changed].map((name) => [name, next[name]]));
  }

  private generate(contract: Contract, field: Field): unknown {
    if (field.type === 'uuid' || field.type === 'string') return randomUUID();
    if (field.type !== 'integer' && field.type !== 'bigint') {
      const problem = `an array cannot make up an id of the type ${field.type}`;
      throw new DeclarationError(`${contract.name}.${field.name}`, problem, 'Let clients send it, or set it in create');
    }
    for (const row of this.rows) this.notice(field, row);
    const id = (lastIds.get(this.rows) ?? 0n) + 1n;
    lastIds.set(this.rows, id);
    return (field.type === 'integer' ? Number : String)(id);
  }

  private notice(field: Field, row: object): void {
    const id = field.type === 'integer' || field.type === 'bigint' ? BigInt(scalarValue(field, row) ?? 0) : 0n;
    if (id > (lastIds.get(this.rows) ?? 0n)) lastIds.set(this.rows, id);
  }
}

function at(row: object, property: string): unknown {
  return valueAt(row, property.split('.'));
}

/** As in SQL, NULL equals nothing. */
function isLinked(row: object, other: object, on: Readonly<Record<string, string>>): boolean {
  return Object.entries(on).every(
    ([own, theirs]) => at(row, own) != null && isDeepStrictEqual(at(row, own), at(other, theirs)),
  );
}
