import type { EntityManager, EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import { DeclarationError } from '../../../query/errors/errors';
import type { ListQuery } from '../../../query/list-query';
import type { Row } from '../../../query/rows/row';
import type { Connection } from '../../sql/connection';
import { positionIn, selectKeys } from '../../sql/keys';
import { Projection } from '../../sql/projection';
import { rowKey } from '../../sql/row-key';
import type { Statement } from '../../sql/statement';
import { columnAssignments } from '../../sql/write/column-assignments';
import { SqlStore } from '../../sql/write/sql-store';
import type { Assignment } from '../../write/assignments';
import type { LockedRow } from '../../write/store';
import { entityTable, type ColumnMetadata as Column } from '../entity-table';
import { EntityChanges } from './entity-changes';

const ALIAS = 'apivalk_row';

/** The error for an entity whose tree only TypeORM's own repository can keep up to date. */
export function treeError({ treeType, name }: EntityMetadata): DeclarationError | undefined {
  if (!treeType || treeType === 'adjacency-list') return undefined;
  const fix = 'Override the writing methods, and use its TreeRepository';
  return new DeclarationError(name, 'writing to it would not keep its tree up to date', fix);
}

/** Whether a write to an entity may run the app's listeners or subscribers. */
export function isObserved({ listeners, connection }: EntityMetadata): boolean {
  return listeners.length > 0 || connection.subscribers.length > 0;
}

/** SQL of ours inside a query builder's. */
class Fragments {
  readonly parameters: ObjectLiteral = {};
  private count = 0;

  constructor(readonly statement: Statement) {}

  readonly name = (text: string): string => {
    const prefix = `apivalk_${this.count++}_`;
    const { sql, parameters } = this.statement.compile(text, (at) => `:${prefix}${at}`);
    parameters.forEach((value, at) => (this.parameters[prefix + at] = value));
    return sql;
  };
}

/**
 * Writes with TypeORM's query builders, and raises the events of `save` and `remove` around them. Those two will not do
 * themselves: `save` overwrites a row that has the new one's id, and both go by values as the driver loads them, which
 * shifts dates with the process's time zone and rounds large integers.
 */
export class EntityStore extends SqlStore<EntityManager> {
  private readonly manager: EntityManager;
  private readonly events: QueryRunner['broadcaster'];

  constructor(
    connection: Connection<EntityManager>,
    private readonly metadata: EntityMetadata,
    isNested: boolean,
  ) {
    super(connection, entityTable(metadata), isNested);
    this.manager = connection.handle;
    this.events = this.manager.queryRunner!.broadcaster;
    const unwritable = treeError(metadata);
    if (unwritable) throw unwritable;
  }

  async insert(query: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row> {
    const { metadata, manager, events } = this;
    const entity = metadata.create(manager.queryRunner) as ObjectLiteral;
    const changes = new EntityChanges(metadata, entity, assignments, 'insert');
    await events.broadcast('BeforeInsert', metadata, entity);

    const fragments = new Fragments(this.ref(query).statement);
    const values = changes.values(metadata.columns, fragments.statement, fragments.name);
    const builder = manager.createQueryBuilder().insert().into(metadata.target).values(values);
    const { generatedMaps } = await builder.setParameters(fragments.parameters).callListeners(false).execute();
    for (const column of metadata.columns) {
      const generated: unknown = generatedMaps[0] && column.getEntityValue(generatedMaps[0]);
      const isOwn = column.getEntityValue(entity) !== undefined && column.generationStrategy !== 'increment';
      if (generated !== undefined && !isOwn) column.setEntityValue(entity, generated);
    }
    await events.broadcast('AfterInsert', metadata, entity);
    return Object.fromEntries(query.state.contract.id.map((field) => [field.name, changes.valueFor(field)]));
  }

  async lock(query: ListQuery<unknown>): Promise<LockedRow | undefined> {
    const { metadata, manager, events } = this;
    const ref = this.ref(query);
    const { dialect, bind } = ref.statement;
    const projection = new Projection();
    const keys = rowKey(ref, query.state.contract);
    const aliases = selectKeys(ref.statement, projection, keys);
    const row = await this.lockRow(ref, projection.columns);
    if (!row) return undefined;

    const fragments = new Fragments(ref.statement);
    const { parameters } = fragments;
    const tests = positionIn(row, aliases).map((key, at) => {
      const { storage } = keys[at]!;
      return `${dialect.quote(storage.column.name)} = ${fragments.name(dialect.bindKey(key!, storage, bind))}`;
    });
    const where = tests.join(' AND ');
    const builder = () => manager.createQueryBuilder().callListeners(false).setParameters(parameters);
    const load = (columns: readonly Column[] = []) => {
      const select = manager.createQueryBuilder(metadata.target, ALIAS).withDeleted().cache(false);
      if (this.latest) select.setLock('pessimistic_write');
      for (const { isSelect, propertyPath } of columns) if (!isSelect) select.addSelect(`${ALIAS}.${propertyPath}`);
      const aliased = tests.map((test) => `${dialect.quote(ALIAS)}.${test}`).join(' AND ');
      return select.where(aliased, parameters).getOneOrFail();
    };
    const observed = isObserved(metadata);

    /** Without listeners and subscribers no entity is loaded. */
    async function announced(event: 'Remove' | 'SoftRemove' | 'Recover', write: { execute(): Promise<unknown> }) {
      const entity = observed ? await load() : undefined;
      if (entity) await events.broadcast(`Before${event}`, metadata, entity, entity);
      await write.execute();
      if (entity) await events.broadcast(`After${event}`, metadata, event === 'Remove' ? entity : await load(), entity);
    }

    return {
      update: async (assignments) => {
        const merged = this.jsonColumns(assignments);
        const stored = observed || merged.length > 0 ? await load(merged) : undefined;
        const entity = observed ? await load(merged) : (stored ?? {});
        const changes = new EntityChanges(metadata, entity, assignments, 'update');
        const announce = (event: 'BeforeUpdate' | 'AfterUpdate', columns: Column[]) =>
          events.broadcast(event, metadata, entity, stored, columns, [
            ...new Set(columns.flatMap((column) => column.relationMetadata ?? [])),
          ]);

        await announce('BeforeUpdate', changes.columns);
        const columns = changes.columns.filter((column) => column.isUpdate && !column.isVirtualProperty);
        const values = changes.values(columns, ref.statement, fragments.name);
        if (Object.keys(values).length === 0) return;
        await builder().update(metadata.target).set(values).where(where).execute();
        await announce('AfterUpdate', columns);
      },
      remove: () => announced('Remove', builder().delete().from(metadata.target).where(where)),
      markDeleted: (deleted) =>
        announced(
          deleted ? 'SoftRemove' : 'Recover',
          builder()[deleted ? 'softDelete' : 'restore']().from(metadata.target).where(where),
        ),
    };
  }

  /** The JSON columns that are written in part. */
  private jsonColumns(assignments: readonly Assignment[]): Column[] {
    const names = columnAssignments(this.table, assignments).flatMap(({ storage }) =>
      storage.path.length > 0 ? storage.column.name : [],
    );
    return this.metadata.columns.filter(({ databaseName }) => names.includes(databaseName));
  }
}
