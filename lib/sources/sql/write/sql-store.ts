import type { Condition } from '../../../query/conditions/condition';
import { DeclarationError } from '../../../query/errors/errors';
import type { Relation } from '../../../query/fields/contract';
import type { Row } from '../../../query/rows/row';
import type { Reference } from '../../../query/source/schema';
import type { SourceQuery } from '../../../query/source/source-query';
import type { Assignment } from '../../write/assignments';
import type { Attempt, Change, Found, Key, Link, Reach, WriteSteps } from '../../write/write-steps';
import { rootConditions } from '../compile-condition';
import type { Connection } from '../connection';
import { relatedTable } from '../related-table';
import { SqlSource } from '../sql-source';
import { Statement } from '../statement';
import type { TableMapping } from '../table-mapping';
import { TableRef } from '../table-ref';
import { foundKey, positionOf } from './found-keys';
import { Junction } from './junction';
import { reachSelect } from './reach';
import { RowStatements } from './row-statements';
import type { Generates } from './table-schema';
import { translateWriteError } from './translate-write-error';

/** The steps that change a table's own rows. An ORM has its own, for its defaults and its listeners. */
export interface RowSteps extends Required<
  Pick<WriteSteps, 'isObserved' | 'insert' | 'update' | 'remove' | 'markDeleted'>
> {
  /** For a join model, inserts the rows that break no unique index. `query` is the query of the linked rows. */
  insertMissing?(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<void>;
}

/** The parts of writing that differ between `fromSql` and each ORM. */
export interface TableWriting<Handle> {
  stepsOn(statements: RowStatements<Handle>): RowSteps;
  readonly generates?: Generates;
}

/** What all the stores of one write share. */
export interface WriteState<Handle> {
  readonly writing: TableWriting<Handle>;
  /** The connection for statements that run after the rollback. */
  readonly outside: Connection<Handle>;
  /** Whether the transaction may have a snapshot, which it takes at its first read. */
  hasRead: boolean;
  /**
   * Whether the snapshot may be older than the commit of a writer that we waited for. Reads must then get the latest
   * rows.
   */
  isBehind: boolean;
  hasCalledApp: boolean;
}

export class SqlStore<Handle> implements WriteSteps {
  private readonly source: SqlSource<Handle>;
  private readonly statements: RowStatements<Handle>;
  private readonly steps: RowSteps;

  constructor(
    private readonly connection: Connection<Handle>,
    private readonly table: TableMapping,
    private readonly state: WriteState<Handle>,
  ) {
    this.source = new SqlSource(connection, table);
    this.statements = new RowStatements(connection, table, this, state);
    this.steps = state.writing.stepsOn(this.statements);
  }

  get isObserved(): boolean {
    return this.steps.isObserved;
  }

  related(relation: Relation): WriteSteps {
    return new SqlStore(this.connection, relatedTable(this.table, relation).table, this.state);
  }

  async savepoint<Result>(work: (inner: WriteSteps) => Promise<Result>): Promise<Result> {
    const { table, state } = this;
    try {
      return await this.connection.transaction((inner) => work(new SqlStore(inner, table, state)), { appCode: 'same' });
    } catch (error) {
      // The failed statement may have waited for another writer's row with the same unique value.
      state.isBehind = true;
      throw error;
    }
  }

  explain(error: unknown, attempt: Attempt): Promise<unknown> {
    return translateWriteError(error, this.state.outside, this.table, attempt);
  }

  async read(query: SourceQuery, among?: readonly Found[]): Promise<Found[]> {
    this.state.hasRead = true;
    const { page, ids } = await this.source.find(query, {
      withIds: true,
      only: among?.map(positionOf),
      latest: this.state.isBehind,
    });
    return page.data.map((data, at) => ({ data, key: foundKey(ids[at]!) }));
  }

  async lock(query: SourceQuery, among?: readonly Found[]): Promise<void> {
    await this.source.lock(query, among?.map(positionOf));
    this.state.isBehind ||= this.state.hasRead;
  }

  async reach(query: SourceQuery, reference: Reference, keys: readonly Key[], condition: Condition): Promise<Reach> {
    const ref = this.ref(query);
    const reach = reachSelect(ref, reference, keys, condition);
    return reach.read(await this.select(ref.statement, reach.text));
  }

  insert(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]> {
    return this.writing().insert(query, rows);
  }

  update(query: SourceQuery, changes: readonly Change[]): Promise<void> {
    return this.writing().update(query, changes);
  }

  remove(query: SourceQuery, rows: readonly Found[]): Promise<void> {
    return this.writing().remove(query, rows);
  }

  markDeleted(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    return this.writing().markDeleted(query, rows, deleted);
  }

  async links(
    query: SourceQuery,
    relation: Relation,
    parents: readonly Found[],
    among?: readonly Found[],
  ): Promise<Link[]> {
    const ref = this.ref(query);
    const { text, read } = new Junction(ref, relation).select(
      parents,
      among,
      this.table.primaryKey ? [] : rootConditions(ref, false),
    );
    return (await this.select(ref.statement, text)).map(read);
  }

  async link(query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void> {
    const ref = this.ref(query);
    const junction = new Junction(ref, relation);
    const between: TableMapping = ref.relation(relation).mapping.through!;
    const steps = between.entity ? new SqlStore(this.connection, between, this.state).writing() : undefined;
    if (steps?.insertMissing) return steps.insertMissing(query, junction.assignments(links));
    for (const text of junction.inserts(links)) await this.statements.execute(ref.statement, text);
  }

  async unlink(query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void> {
    const ref = this.ref(query);
    for (const text of new Junction(ref, relation).deletes(links)) await this.statements.execute(ref.statement, text);
  }

  private writing(): RowSteps {
    if (typeof this.table.table !== 'string')
      throw new DeclarationError('fromSql', 'its table is a query, which cannot be written to', 'Name a table');
    this.state.hasCalledApp ||= this.isObserved;
    return this.steps;
  }

  private ref(query: SourceQuery): TableRef {
    return new TableRef(new Statement(this.connection.dialect, query), this.table);
  }

  private select(statement: Statement, text: string): Promise<readonly Row[]> {
    const { state } = this;
    state.hasRead = true;
    return this.statements.select(statement, state.isBehind ? text + (statement.dialect.readLatest ?? '') : text);
  }
}
