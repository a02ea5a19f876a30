import type { ConformanceTables } from 'nestjs-apivalk/source';

export type Document = Readonly<Record<string, any>>;

/** Collections of documents that are never changed in place. A transaction works on a copy, and a commit swaps it in. */
export class Store {
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly tables: ConformanceTables,
    public collections: ReadonlyMap<string, ReadonlyMap<string, Document>> = new Map(),
  ) {}

  static filled(tables: ConformanceTables): Store {
    const store = new Store(tables);
    for (const [name, { rows }] of Object.entries(tables)) for (const row of rows) store.put(name, row);
    return store;
  }

  keyOf(name: string, document: Document): string {
    return JSON.stringify(this.tables[name]!.primaryKey.map((column) => document[column]));
  }

  all(name: string): Document[] {
    return [...(this.collections.get(name)?.values() ?? [])];
  }

  get(name: string, key: unknown): Document | undefined {
    return this.collections.get(name)?.get(key as string);
  }

  put(name: string, document: Document): void {
    this.change(name, (documents) => documents.set(this.keyOf(name, document), Object.freeze(document)));
  }

  delete(name: string, key: unknown): void {
    this.change(name, (documents) => documents.delete(key as string));
  }

  /** Transactions take turns, so no row needs a lock. */
  transaction<Result>(work: (draft: Store) => Promise<Result>): Promise<Result> {
    const result = this.turn.then(async () => {
      const draft = new Store(this.tables, this.collections);
      const outcome = await work(draft);
      this.collections = draft.collections;
      return outcome;
    });
    this.turn = result.catch(() => {});
    return result;
  }

  private change(name: string, change: (documents: Map<string, Document>) => unknown): void {
    const documents = new Map(this.collections.get(name));
    change(documents);
    this.collections = new Map(this.collections).set(name, documents);
  }
}
