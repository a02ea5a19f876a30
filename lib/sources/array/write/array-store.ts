import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Field } from '../../../query/fields/contract';
import { scalarValue } from '../../../query/in-memory/read-row';
import type { ListQuery } from '../../../query/list-query';
import { valueAt, type Row } from '../../../query/rows/row';
import { copyOf, setAt } from '../../../query/rows/set-at';
import type { Assignment } from '../../write/assignments';
import type { LockedRow, Reference, Store } from '../../write/store';
import { violation } from '../../write/violation';
import type { ArrayOptions } from '../array-options';
import { ArrayQuery } from '../array-query';
import { ArraySource } from '../array-source';
import type { Rows } from './draft';

/** The highest id given out, so that a deleted row's is not given again. */
export interface Sequence {
  last: bigint;
}

/* eslint-disable @typescript-eslint/require-await -- faults must reject, as on every other source */
export class ArrayStore implements Store {
  readonly source: ArraySource;

  constructor(
    private readonly rows: Rows,
    private readonly options: ArrayOptions,
    private readonly sequence: Sequence,
  ) {
    this.source = new ArraySource(rows.all, options.softDelete);
  }

  references({ state: { contract } }: ListQuery<unknown>): Reference[] {
    return [...contract.relations.values()].flatMap((relation) => {
      const link = this.options.relations?.[relation.from];
      return link ? { relation, fields: fieldsAt(contract, Object.keys(link.on)), certain: true } : [];
    });
  }

  async insert({ state: { contract } }: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row> {
    const generated = contract.id
      .filter((id) => !assignments.some(({ field, value }) => field === id && value != null))
      .map((field) => ({ field, value: this.generate(contract, field) }));
    const row = this.changes(contract, {}, [...assignments, ...generated]);
    this.rows.add(row);
    return Object.fromEntries(contract.id.map(({ name, from }) => [name, valueAt(row, from)]));
  }

  async lock(query: ListQuery<unknown>): Promise<LockedRow | undefined> {
    const [row] = this.source.matching(query, new ArrayQuery(query));
    const { rows, options } = this;
    return (
      row && {
        update: async (assignments) => rows.change(row, this.changes(query.state.contract, row, assignments)),
        remove: async () => {
          for (const field of query.state.contract.id) this.notice(field, row);
          rows.remove(row);
        },
        markDeleted: async (deleted) => rows.change(row, { [options.softDelete!]: deleted ? new Date() : null }),
      }
    );
  }

  /** The properties that some assignments give a row, once they have passed the constraints. */
  private changes(contract: Contract, row: object, assignments: readonly Assignment[]): Row {
    const next = copyOf(row) as Row;
    for (const { field, value } of assignments) setAt(next, field.from, value);
    const changed = new Set(assignments.map(({ field }) => field.from[0]!));
    const touches = (properties: readonly string[]) => properties.some((path) => changed.has(path.split('.')[0]!));
    const others = this.rows.all.filter((other) => other !== row);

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
      if (!touches(properties)) continue;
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
    for (const row of this.rows.all) this.notice(field, row);
    return (field.type === 'integer' ? Number : String)(++this.sequence.last);
  }

  private notice(field: Field, row: object): void {
    const id = field.type === 'integer' || field.type === 'bigint' ? BigInt(scalarValue(field, row) ?? 0) : 0n;
    if (id > this.sequence.last) this.sequence.last = id;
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

function fieldsAt({ fields }: Contract, properties: readonly string[]): Field[] {
  return [...fields.values()].filter(({ from }) => properties.includes(from.join('.')));
}
