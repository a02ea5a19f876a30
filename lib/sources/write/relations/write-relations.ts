import type { Condition } from '../../../query/conditions/condition';
import { DeclarationError, RequestError } from '../../../query/errors/errors';
import { pathTo } from '../../../query/errors/placed';
import type { Contract, Field, Relation } from '../../../query/fields/contract';
import type { Join, Schema } from '../../../query/source/schema';
import { Invalid } from '../../../query/values/invalid';
import { readChange, relationInputs } from '../../../query/writes/relation-input';
import { NEW_LINKS } from '../../../query/writes/write-input';
import type { Assignment } from '../assignments';
import type { Item, NamedChange, RowWriter } from '../row-writer';
import type { Found } from '../write-steps';
import { writeChildLinks } from './child-links';
import { writeJunctionLinks } from './junction-links';
import { writeChildren } from './nested-children';
import { linkOwnKeys, nestOwnKeys } from './own-keys';

/** A relation's join. It throws if the relation cannot be written in the given form. */
export function writableJoin(schema: Schema, contract: Contract, relation: Relation, form = relation.write): Join {
  const join = schema.join(contract, relation);
  if (form !== 'nested' || join.holder !== 'junction') return join;
  const problem = 'its rows are shared with other parents, so one parent must not change or delete them';
  throw new DeclarationError(`${contract.name}.${relation.name}`, problem, "Use write: 'link'");
}

/** The changes to relations that the items of one table ask for. */
export class RelationWrites {
  /** By relation, each change with the position of its item. */
  private readonly changes = new Map<Relation, (NamedChange & { readonly at: number })[]>();
  private readonly finishing: (() => Promise<void>)[] = [];
  /** The positions of the items whose relations have changed. */
  readonly touched = new Set<number>();

  constructor(
    private readonly writer: RowWriter,
    items: readonly Item[],
  ) {
    items.forEach((item, at) => {
      for (const change of item.changes ?? changesIn(writer.query.state.contract, item)) {
        const known = this.changes.get(change.relation) ?? [];
        if (known.at(-1)?.at === at)
          throw RequestError.invalid(
            new Invalid('invalid_value', `writes the same relation as ${known.at(-1)!.path}`).at(change.path),
          );
        known.push({ ...change, at });
        this.changes.set(change.relation, known);
      }
    });
  }

  /** The fields of the items' own rows that their relations are joined by. */
  get ownFields(): Field[] {
    return this.joins().flatMap(({ join }) => join.own);
  }

  /** Whether any relation can be written only after the item's own row exists. */
  get hasDependents(): boolean {
    return this.joins().some(({ join }) => join.holder !== 'own');
  }

  /** Whether a condition looks at a relation that is being written. */
  isTestedBy(condition: Condition): boolean {
    if (condition.kind === 'some') return this.changes.has(condition.relation);
    if (condition.kind === 'not') return this.isTestedBy(condition.condition);
    return 'conditions' in condition && condition.conditions.some((member) => this.isTestedBy(member));
  }

  /**
   * Resolves the foreign keys that the items' own rows hold, by item. @param rows the stored rows, or none for new
   * rows.
   */
  async ownKeys(rows: readonly Found[]): Promise<Assignment[][]> {
    const assigned: Assignment[][] = [];
    for (const { relation, join, changes } of this.joins().filter((each) => each.join.holder === 'own')) {
      const own = changes.map((change) => ({ ...change, row: rows[change.at] }));
      const { given, touched, finish } = await (changes[0]!.form === 'link' ? linkOwnKeys : nestOwnKeys)(
        this.writer,
        relation,
        join,
        own,
      );
      own.forEach((change, index) => {
        (assigned[change.at] ??= []).push(...given[index]!);
        if (touched?.includes(change)) this.touched.add(change.at);
      });
      if (finish) this.finishing.push(finish);
    }
    return assigned;
  }

  /** Writes the relations whose keys are in related rows or in junction tables. */
  async dependents(rows: readonly Found[], isNew: boolean): Promise<void> {
    for (const { relation, join, changes } of this.joins().filter((each) => each.join.holder !== 'own')) {
      const write =
        join.holder === 'junction' ? writeJunctionLinks : changes[0]!.form === 'link' ? writeChildLinks : writeChildren;
      const parents = changes.map((change) => ({ ...change, row: rows[change.at]!, isNew }));
      const changed = new Set((await write(this.writer, relation, join, parents)).map(({ key }) => key));
      for (const { row, at } of parents) if (changed.has(row.key)) this.touched.add(at);
    }
  }

  async finish(): Promise<void> {
    for (const finish of this.finishing) await finish();
  }

  // The changed relations in the DTO's order, so that all requests write the tables in the same order.
  private joins() {
    if (this.changes.size === 0) return [];
    const { store, query } = this.writer;
    const { contract } = query.state;
    return [...contract.relations.values()].flatMap((relation) => {
      const changes = this.changes.get(relation);
      return changes
        ? { relation, changes, join: writableJoin(store.schema, contract, relation, changes[0]!.form) }
        : [];
    });
  }
}

function changesIn(contract: Contract, item: Item): NamedChange[] {
  return relationInputs(contract, item.input).map(({ relation, name, value }) => {
    const path = pathTo(item.path, name);
    const change = readChange(relation, value);
    if (change instanceof Invalid) throw RequestError.invalid(change.at(path));
    const items = item.input[NEW_LINKS]?.get(name);
    const entries = items
      ? change.entries.map((entry) => ({ ...entry, item: items.get(entry.item) ?? entry.item }))
      : change.entries;
    return { ...change, entries, relation, path, form: relation.write! };
  });
}
