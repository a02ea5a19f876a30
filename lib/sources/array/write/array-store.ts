import { isDeepStrictEqual } from 'node:util';
import type { Condition } from '../../../query/conditions/condition';
import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Relation } from '../../../query/fields/contract';
import { relatedRows, scalarValue } from '../../../query/in-memory/read-row';
import { valueAt, type Row } from '../../../query/rows/row';
import { copyOf, setAt } from '../../../query/rows/set-at';
import type { Reference } from '../../../query/source/schema';
import type { SourceQuery } from '../../../query/source/source-query';
import { shapeRows } from '../../define/page-of';
import type { Assignment } from '../../write/assignments';
import { violation } from '../../write/violation';
import type { Change, Found, Key, Link, Reach, WriteSteps } from '../../write/write-steps';
import type { ArrayOptions } from '../array-options';
import { ArrayQuery } from '../array-query';
import { fieldsAt } from '../array-references';
import { linkOf } from './array-schema';
import { Draft } from './draft';
import { generateId, noteIds } from './generate-id';
import { at, isLinked, type HeldRows } from './held-rows';

/* eslint-disable @typescript-eslint/require-await -- errors must reject, as on every other source */

/** A row's key is the object itself. */
export class ArrayStore implements WriteSteps {
  constructor(
    private readonly rows: readonly object[],
    private readonly options: ArrayOptions,
    private readonly draft: Draft,
    private readonly held: HeldRows,
  ) {}

  related(relation: Relation): WriteSteps {
    const link = linkOf(this.options, relation);
    return new ArrayStore(link.rows, link, this.draft, this.held);
  }

  async savepoint<Result>(work: (inner: WriteSteps) => Promise<Result>): Promise<Result> {
    const draft = new Draft(this.draft);
    const result = await work(new ArrayStore(this.rows, this.options, draft, this.held));
    draft.commit();
    return result;
  }

  async read(query: SourceQuery, among?: readonly Found[]): Promise<Found[]> {
    const { order, paginator, selection } = query;
    const reader = new ArrayQuery(query, this.options);
    const keys = among && new Set(among.map(({ key }) => key));
    return this.draft.step(() => {
      const matching = reader.matching(this.rows).filter((row) => keys?.has(row) ?? true);
      reader.admitIncludes(selection);
      const found = reader
        .sort(matching, order)
        .slice(0, paginator.limit)
        .map(({ row }) => row);
      return shapeRows(query, found, reader.access).map((data, at) => ({ key: found[at], data }));
    });
  }

  /** Nothing to do: a transaction already locks its arrays whole. */
  async lock(): Promise<void> {}

  async reach(query: SourceQuery, { relation }: Reference, keys: readonly Key[], condition: Condition): Promise<Reach> {
    const { rows, on } = linkOf(this.options, relation);
    const reader = new ArrayQuery(query, this.options);
    const [isVisible, passes] = [reader.visibility(relation, true), reader.test(condition)];
    const reachOf = (key: Key): Reach => {
      const related = rows.filter((row) =>
        key.every(({ field, value }) => isDeepStrictEqual(value, at(row, on[field.from.join('.')]!))),
      );
      if (related.length === 0) return 'missing';
      const visible = related.filter(isVisible);
      return visible.some(passes) ? 'found' : visible.length > 0 ? 'outside' : 'hidden';
    };
    const outcomes = this.draft.step(() => keys.map(reachOf));
    return (['hidden', 'outside', 'missing'] as const).find((reach) => outcomes.includes(reach)) ?? 'found';
  }

  async insert({ contract }: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]> {
    const array = this.writable(contract);
    return this.draft.step(() => {
      noteIds(array, contract, array);
      const added = rows.map((assignments) => {
        const generated = contract.id
          .filter((id) => !assignments.some(({ field, value }) => field === id && value != null))
          .map((field) => ({ field, value: generateId(array, contract, field) }));
        const row = this.changes(contract, {}, [...assignments, ...generated]);
        noteIds(array, contract, [row]);
        this.draft.add(array, row);
        return row;
      });
      this.held.relink(this.draft, array, added, false);
      return added.map((row) => contract.id.map((field) => ({ field, value: valueAt(row, field.from) })));
    });
  }

  async update({ contract }: SourceQuery, changes: readonly Change[]): Promise<void> {
    const { draft } = this;
    const array = this.writable(contract);
    draft.step(() => {
      for (const { row, assignments } of changes)
        draft.assign(row.key as object, this.changes(contract, row.key as object, assignments));
      this.held.relink(
        draft,
        array,
        changes.map(({ row }) => row.key as object),
        false,
      );
    });
  }

  async remove({ contract }: SourceQuery, found: readonly Found[]): Promise<void> {
    const [array, rows] = [this.writable(contract), found.map(({ key }) => key as object)];
    this.draft.step(() => {
      noteIds(array, contract, rows);
      for (const row of rows) this.draft.remove(array, row);
      this.held.relink(this.draft, array, rows, true);
    });
  }

  async markDeleted({ contract }: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    this.writable(contract);
    this.draft.step(() => {
      for (const { key } of rows)
        this.draft.assign(key as object, { [this.options.softDelete!]: deleted ? new Date() : null });
    });
  }

  async links(
    query: SourceQuery,
    relation: Relation,
    parents: readonly Found[],
    among?: readonly Found[],
  ): Promise<Link[]> {
    const reader = new ArrayQuery(query, this.options);
    const keys = among && new Set(among.map(({ key }) => key));
    return this.draft.step(() =>
      parents.flatMap((parent) =>
        reader
          .visible(relation, parent.key as object)
          .filter((row) => keys?.has(row) ?? true)
          .map((row) => ({ parent, related: { key: row, data: {} } })),
      ),
    );
  }

  async link(_query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void> {
    this.changeLinks(relation, links, (held, row) => [...held.filter((other) => other !== row), row]);
  }

  async unlink(_query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void> {
    this.changeLinks(relation, links, (held, row) => held.filter((other) => other !== row));
  }

  private changeLinks(
    relation: Relation,
    links: readonly Link[],
    change: (held: readonly object[], row: object) => object[],
  ): void {
    const { draft } = this;
    const { inverse } = linkOf(this.options, relation);
    draft.step(() => {
      for (const link of links) {
        const [parent, related] = [link.parent.key as Row, link.related.key as Row];
        const held = change(relatedRows(relation, parent), related);
        draft.assign(parent, { [relation.from]: relation.many ? held : (held.at(-1) ?? null) });
        if (inverse) draft.assign(related, { [inverse]: change((related[inverse] ?? []) as object[], parent) });
      }
    });
  }

  private writable({ name }: Contract): object[] {
    if (Object.isFrozen(this.rows))
      throw new DeclarationError(name, 'its array is frozen, and cannot be written to', 'Pass one that is not');
    return this.rows as object[];
  }

  /** Checks assignments against the constraints, and returns the row's changed properties. */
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

    for (const [name, link] of Object.entries(this.options.relations ?? {})) {
      const { rows, on } = link;
      const properties = Object.keys(on);
      const isOwnId = id.every((property) => properties.includes(property));
      const relation = [...contract.relations.values()].find(({ from }) => from === name);
      const isOwning = link.owning ?? (relation?.write ? !isOwnId : relation !== undefined || !isOwnId);
      if (!touches(properties) || this.held.isMany(link, next[name]) || !isOwning) continue;
      next[name] = rows.find((related) => isLinked(next, related, on)) ?? null;
      changed.add(name);
      if (!next[name] && properties.every((property) => at(next, property) != null))
        throw violation('reference', fieldsAt(contract, properties));
    }
    return Object.fromEntries([...changed].map((name) => [name, next[name]]));
  }
}
