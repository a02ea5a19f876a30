import type { Assignment, Change, Found, Key, Link, Relation, SourceQuery, WriteSteps } from 'nestjs-apivalk/source';
import { shapeRows, violation } from 'nestjs-apivalk/source';
import type { Finder, Hit } from './finder';
import type { Document, Store } from './store';

/** The write steps on one collection. They have no `reach`, and so use the default. */
export class Steps implements WriteSteps {
  constructor(
    readonly store: Store,
    readonly name: string,
    readonly finderOf: (store: Store, query: SourceQuery) => Finder,
  ) {}

  async read(query: SourceQuery, among?: readonly Found[]): Promise<Found[]> {
    const finder = this.finderOf(this.store, query);
    const matching = finder.matching(this.name).filter((row) => this.isAmong(row, among));
    const rows = finder.sorted(matching, query.order).slice(0, query.paginator.limit);
    return shapeRows(query, rows, finder.access).map((data, at) => ({ data, key: this.keyOf(rows[at]!) }));
  }

  async lock(): Promise<void> {}

  async insert(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]> {
    const { columns } = this.store.tables[this.name]!;
    return rows.map((assignments) => {
      const last = Math.max(0, ...this.store.all(this.name).map(({ id }) => id));
      const document = this.assigned(columns['id']?.generated ? { id: last + 1 } : {}, assignments);
      if (this.store.get(this.name, this.store.keyOf(this.name, document)))
        throw violation('unique', query.contract.id);
      this.save(document, assignments);
      return query.contract.id.map((field) => ({ field, value: document[field.from[0]!] }));
    });
  }

  async update(_: SourceQuery, changes: readonly Change[]): Promise<void> {
    for (const { row, assignments } of changes)
      this.save(this.assigned(this.store.get(this.name, row.key)!, assignments), assignments);
  }

  async remove(_: SourceQuery, rows: readonly Found[]): Promise<void> {
    for (const { key } of rows) this.store.delete(this.name, key);
  }

  async markDeleted(_: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    const column = this.store.tables[this.name]!.softDelete!;
    for (const { key } of rows)
      this.store.put(this.name, { ...this.store.get(this.name, key), [column]: deleted ? new Date() : null });
  }

  savepoint<Result>(work: (inner: WriteSteps) => Promise<Result>): Promise<Result> {
    return this.store.transaction((draft) => work(this.on(draft, this.name)));
  }

  related(relation: Relation): WriteSteps {
    return this.on(this.store, this.relation(relation).table);
  }

  async links(
    query: SourceQuery,
    relation: Relation,
    parents: readonly Found[],
    among?: readonly Found[],
  ): Promise<Link[]> {
    return parents.flatMap((parent) =>
      this.finderOf(this.store, query)
        .related({ ...this.store.get(this.name, parent.key), $in: this.name }, relation, true)
        .filter((row) => this.isAmong(row, among))
        .map((row) => ({ parent, related: { key: this.keyOf(row), data: {} } })),
    );
  }

  async link(_: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void> {
    for (const link of links) this.store.put(...this.junction(relation, link));
  }

  async unlink(_: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void> {
    for (const [name, document] of links.map((link) => this.junction(relation, link)))
      this.store.delete(name, this.store.keyOf(name, document));
  }

  assigned(document: Document, assignments: readonly Assignment[]): Document {
    const copy = structuredClone(document);
    for (const { field, value } of assignments)
      field.from.slice(0, -1).reduce((holder: any, name) => (holder[name] ??= {}), copy)[field.from.at(-1)!] = value;
    return copy;
  }

  save(document: Document, assignments: readonly Assignment[]): void {
    const key = this.store.keyOf(this.name, document);
    for (const { field, value } of assignments) {
      const column = field.from[0]!;
      const hasIt = (other: Document) => other[column] === value && this.store.keyOf(this.name, other) !== key;
      if (
        value != null &&
        this.store.tables[this.name]!.columns[column]?.unique &&
        this.store.all(this.name).some(hasIt)
      )
        throw violation('unique', [field]);
    }
    this.store.put(this.name, document);
  }

  private on(store: Store, name: string): Steps {
    return new (this.constructor as typeof Steps)(store, name, this.finderOf);
  }

  private relation({ from }: Relation) {
    return this.store.tables[this.name]!.relations[from]!;
  }

  private junction(relation: Relation, { parent, related }: Link): [string, Document] {
    const { through, table } = this.relation(relation);
    const [own, other] = [this.store.get(this.name, parent.key)!, this.store.get(table, related.key)!];
    return [through!.table, { [through!.own]: own.id, [through!.related]: other.id }];
  }

  private keyOf(row: Hit): string {
    return this.store.keyOf(row.$in, row);
  }

  private isAmong(row: Hit, among: readonly Found[] | undefined): boolean {
    return among?.some(({ key }) => key === this.keyOf(row)) ?? true;
  }
}
