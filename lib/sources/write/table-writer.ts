import { isDeepStrictEqual } from 'node:util';
import { checkFixedValues, notWritable, withFixedValues } from '../../query/access/fixed-values';
import { everyRow } from '../../query/access/row-scope';
import { and, conjunctsOf, TRUE } from '../../query/conditions/condition';
import { RequestError } from '../../query/errors/errors';
import { at, placed } from '../../query/errors/placed';
import type { Contract, Field, Relation, WriteKind } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { copyOf } from '../../query/rows/set-at';
import { firstRows, reading } from '../../query/source/partial-reads';
import { wholeRows } from '../../query/source/read-one';
import { joinIfKnown } from '../../query/source/schema';
import { Invalid } from '../../query/values/invalid';
import { checkSentBack } from '../../query/writes/write-input';
import { assignmentsOf, type Assignment } from './assignments';
import { checkReferences } from './check-references';
import { keyOf, keyText, relatedQuery } from './find-rows';
import { checkReachableId } from './reachable-id';
import { readBack } from './read-back';
import { parentKey } from './relations/own-keys';
import { RelationWrites } from './relations/write-relations';
import type { Item, RowWriter, Target } from './row-writer';
import { runStep } from './steps';
import type { Query, Store } from './store';
import type { Found, Key } from './write-steps';

const contradicts = new Invalid('invalid_value', 'contradicts the relation that it is the key of');

/** The rules of a write, for every source and any number of rows. */
export class TableWriter implements RowWriter {
  constructor(
    readonly store: Store,
    readonly query: Query,
  ) {}

  get whole(): Query {
    const { contract, keyFields = [] } = this.query.state;
    const own = [...contract.relations.values()].flatMap((relation) =>
      relation.write ? this.store.schema.join(contract, relation).own : [],
    );
    return wholeRows(this.query, [...contract.id, ...keyFields, ...own]);
  }

  related(relation: Relation): RowWriter {
    return new TableWriter(this.store.related(relation), relatedQuery(this.query, relation));
  }

  with(store: Store, query = this.query): RowWriter {
    return new TableWriter(store, query);
  }

  async create(items: readonly Item[], shown: Query): Promise<Found[]> {
    if (items.length === 0) return [];
    const { store, query } = this;
    const { contract, settings, keyFields = [] } = query.state;
    const { values, rule, condition } = this.rulesFor('create');
    const relations = new RelationWrites(this, items);
    const linked = await relations.ownKeys([]);

    const rows = items.map(({ path, input, given = [] }, index) =>
      at(path, () => {
        const [merged, further] = withKeys(contract, input, linked[index] ?? [], given);
        const filled = withFixedValues(merged, values, settings.timezone);
        checkReachableId(contract, filled);
        return { path, assigned: [...assignmentsOf(contract, filled, settings.timezone), ...further] };
      }),
    );
    await this.fillParents(rows);
    const references = await checkReferences(store, query, condition, rows);
    const keys = await runStep(
      store,
      rows,
      (inner, some) =>
        inner.insert(
          query,
          some.map(({ assigned }) => assigned),
        ),
      ({ assigned }) => ({ query, assigned, removes: false }),
    );

    const written = rows.map(({ path, assigned }, index) => {
      const within = assigned.filter(
        ({ field }) => keyFields.includes(field) && !keys[index]!.some((part) => part.field === field),
      );
      return { path, key: [...keys[index]!, ...within], references: references[index]! };
    });
    if (relations.hasDependents)
      await relations.dependents(await readBack(store, this.beforeRelations(relations), TRUE, written), true);
    return readBack(store, shown, rule, written);
  }

  /** An unchanged row is returned as the same object. */
  async update(targets: readonly Target[], shown = reading(this.query, [])): Promise<Found[]> {
    if (targets.length === 0) return [];
    const { store, query } = this;
    const { contract, settings } = query.state;
    const { values, rule, condition } = this.rulesFor('update');
    await this.checkWritable(targets, 'update');
    for (const { path, input, row } of targets) at(path, () => checkSentBack(contract, input, row.data));
    const stored = targets.map(({ row }) => row);
    const relations = new RelationWrites(this, targets);
    const linked = await relations.ownKeys(stored);

    const rows = targets.map(({ path, input, row, given = [] }, index) =>
      at(path, () => {
        const isChange = ([name, value]: [string, unknown]) =>
          !contract.id.some((field) => field.name === name) && !isDeepStrictEqual(value, row.data[name]);
        const [changed, further] = withKeys(
          contract,
          Object.fromEntries(Object.entries(input).filter(isChange)),
          linked[index] ?? [],
          given,
        );
        checkFixedValues(changed, values, settings.timezone);
        return { path, row, assigned: [...assignmentsOf(contract, changed, settings.timezone), ...further] };
      }),
    );
    const references = await checkReferences(store, query, condition, rows);
    await relations.dependents(stored, false);

    const isChanged = rows.map(({ assigned }, index) => assigned.length > 0 || relations.touched.has(index));
    await runStep(
      store,
      rows.filter((_, index) => isChanged[index]),
      (inner, some) =>
        inner.update(
          query,
          some.map(({ row, assigned }) => ({ row, assignments: assigned })),
        ),
      ({ assigned }) => ({ query, assigned, removes: false }),
    );
    await relations.finish();

    const written = rows.flatMap(({ path, row, assigned }, index) => {
      const key = this.keyOf(row).map((part) => assigned.find(({ field }) => field === part.field) ?? part);
      return isChanged[index] ? { path, key, references: references[index]! } : [];
    });
    const results = await readBack(store, shown, rule, written);
    let next = 0;
    return stored.map((row, index) => (isChanged[index] ? results[next++]! : row));
  }

  async remove(targets: readonly Pick<Target, 'path' | 'row'>[]): Promise<void> {
    if (targets.length === 0) return;
    const { store, query } = this;
    await this.checkWritable(targets, 'delete');
    await runStep(
      store,
      targets,
      (inner, some) => {
        const rows = some.map(({ row }) => row);
        return store.schema.softDeletes ? inner.markDeleted(query, rows, true) : inner.remove(query, rows);
      },
      () => ({ query, assigned: [], removes: true }),
    );
  }

  /** Whoever may delete a row may restore it. */
  async restore(row: Found, shown: Query): Promise<Found> {
    const { store, query } = this;
    const targets = [{ path: '', row, key: this.keyOf(row), references: [] }];
    await this.checkWritable(targets, 'delete');
    await runStep(
      store,
      targets,
      (inner) => inner.markDeleted(query, [row], false),
      () => ({ query, assigned: [], removes: false }),
    );
    return (await readBack(store, shown, TRUE, targets))[0]!;
  }

  private keyOf({ data }: Found): Key {
    const { contract, keyFields = [] } = this.query.state;
    return keyOf([...new Set([...contract.id, ...keyFields])], data);
  }

  private rulesFor(kind: WriteKind) {
    const { query } = this;
    const own = query.writeScope(kind);
    const values = [...query.scopeOf(query.state.contract).values, ...own.values];
    return { values, rule: own.condition, condition: and([query.condition, own.condition]) };
  }

  /** Refuses a row that the caller can read, but that is outside a row scope for this kind of write. */
  private async checkWritable(targets: readonly Pick<Target, 'path' | 'row'>[], kind: WriteKind): Promise<void> {
    const { store, query } = this;
    const scope = query.writeScope(kind);
    if (scope === everyRow) return;
    const writable = firstRows(reading(query, []).narrowed(scope.condition), targets.length);
    const keys = new Set(
      (
        await store.read(
          writable,
          targets.map(({ row }) => row),
        )
      ).map(({ key }) => key),
    );
    const refused = targets.find(({ row }) => !keys.has(row.key));
    if (refused) throw placed(notWritable(query.state.context?.identity), refused.path);
  }

  /**
   * The query for new rows whose relations are not written yet. It leaves out the conditions on those relations, since
   * a row scope may require exactly them, such as a membership.
   */
  private beforeRelations(relations: RelationWrites): Query {
    const { query } = this;
    const own = conjunctsOf(query.condition).filter((condition) => !relations.isTestedBy(condition));
    const scopes = new Map(query.state.scopes || []).set(query.state.contract, everyRow);
    return reading(query, relations.ownFields).with({ condition: and(own), scopes: query.state.scopes && scopes });
  }

  /** Gives new rows the foreign key of each parent that the nested path identifies through a relation. */
  private async fillParents(rows: readonly { readonly assigned: Assignment[] }[]): Promise<void> {
    const { contract, parents = [] } = this.query.state;
    for (const relation of new Set(parents.flatMap(({ path }) => path.relations[0] ?? []))) {
      const join = relation.many ? undefined : joinIfKnown(this.store.schema, contract, relation);
      if (join?.holder !== 'own') continue;
      const lacks = (assigned: readonly Assignment[], field: Field) =>
        !assigned.some((each) => each.field === field && each.value != null);
      const open = rows.filter(({ assigned }) => join.own.some((field) => lacks(assigned, field)));
      const key = open.length > 0 ? await parentKey(this, relation, join) : [];
      for (const { assigned } of open) assigned.push(...key.filter(({ field }) => lacks(assigned, field)));
    }
  }
}

/**
 * Merges into an input the keys from its relations and its parent. Keys that the DTO has no field for are returned
 * separately. A parent's key overrides the input.
 */
function withKeys(
  contract: Contract,
  input: Row,
  linked: readonly Assignment[],
  given: readonly Assignment[],
): [Row, Assignment[]] {
  if (linked.length === 0 && given.length === 0) return [input, []];
  const merged = copyOf(input);
  const further: Assignment[] = [];
  for (const each of [...linked, ...given]) {
    const { field, value } = each;
    const sent = input[field.name];
    if (sent !== undefined && linked.includes(each) && keyText([{ field, value: sent }]) !== keyText([each]))
      throw RequestError.invalid(contradicts.at(field.name));
    if (contract.fields.get(field.name) === field) merged[field.name] = value;
    else further.push(each);
  }
  return [merged, further];
}
