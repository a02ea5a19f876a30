import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import { entityOfTable, type ColumnMetadata as Column } from '../entity-table';
import { outputValue } from '../../../query/rows/project';
import { notFound } from '../../../query/source/read-one';
import type { SourceQuery } from '../../../query/source/source-query';
import { hasKeyAmong, ownKey } from '../../sql/row-key';
import { TableRef } from '../../sql/table-ref';
import { bindStored } from '../../sql/write/bind-stored';
import { columnAssignments } from '../../sql/write/column-assignments';
import { positionOf } from '../../sql/write/found-keys';
import { insertKeyed } from '../../sql/write/insert-keyed';
import type { RowStatements } from '../../sql/write/row-statements';
import type { RowSteps } from '../../sql/write/sql-store';
import { fieldForColumn } from '../../sql/write/table-schema';
import type { Assignment } from '../../write/assignments';
import { violation } from '../../write/violation';
import type { Change, Found, Key } from '../../write/write-steps';
import { now, touchedCells } from './automatic-cells';
import { newEntityCells } from './entity-cells';
import { EntityChanges } from './entity-changes';
import { isObserved, treeError } from './entity-traits';
import { columnValue, metadataOf, setColumnValue } from './entity-values';

const ALIAS = 'apivalk_row';

/** The entity's table, as TypeORM's SELECT names it. */
class Loaded extends TableRef {
  override column(name: string): string {
    return [ALIAS, name].map((part) => this.statement.dialect.quote(part)).join('.');
  }
}

/**
 * Writes the values that TypeORM's `save` and `remove` would, and emits their events. Those methods cannot be used:
 * `save` overwrites an existing row with the same id, and both use values as the driver loads them, which shifts dates
 * by the process's time zone and rounds large integers.
 */
export class EntitySteps implements RowSteps {
  readonly isObserved: boolean;
  private readonly metadata: EntityMetadata;

  constructor(private readonly statements: RowStatements<EntityManager>) {
    this.metadata = entityOfTable(statements.table);
    this.isObserved = isObserved(this.metadata);
  }

  async insert(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]> {
    const { statements, metadata } = this;
    const ref = this.target(query);
    const { driver } = metadata.connection;
    const { contract } = query;
    const key = metadata.primaryColumns.map(({ databaseName }) => fieldForColumn(contract, ref.table, databaseName));
    const fields = key.length > 0 ? key : contract.id;

    const prepared = [];
    for (const assignments of rows) {
      const own = this.classFor(assignments);
      const entity = own.create(statements.connection.handle.queryRunner) as ObjectLiteral;
      const changes = new EntityChanges(metadata, entity, assignments, 'insert', this.isObserved);
      if (this.isObserved) await this.events.broadcast('BeforeInsert', own, entity);
      const cells = newEntityCells(ref.statement, own, entity, changes);
      const known = fields.flatMap((field) => {
        const value = changes.valueFor(field);
        return value == null ? [] : { field, value: outputValue(field, value, 'view') };
      });
      prepared.push({ own, entity, known, cells });
    }

    const keys = await insertKeyed(statements, ref, fields, prepared, driver.isReturningSqlSupported('insert'));
    for (const [at, { own, entity }] of this.isObserved ? prepared.entries() : []) {
      const stored = await this.load(query, (loaded) =>
        keys[at]!.map(
          ({ field, value }) =>
            `${loaded.value(field)} = ${bindStored(loaded.statement, loaded.table, field, loaded.storage(field), value)}`,
        ).join(' AND '),
      );
      for (const column of own.columns) {
        const isFilled = columnValue(column, entity) === undefined && !column.isVirtual;
        if (isFilled && stored) setColumnValue(column, entity, [], columnValue(column, stored));
      }
      await this.events.broadcast('AfterInsert', own, entity);
    }
    return keys;
  }

  async update(query: SourceQuery, changes: readonly Change[]): Promise<void> {
    const { statements, metadata } = this;
    const ref = this.target(query);
    const json = this.isObserved ? [] : await statements.currentJson(query, changes);
    const updates = [];
    for (const [at, { row, assignments }] of changes.entries()) {
      const partial = columnAssignments(ref.table, assignments).filter(({ storage }) => storage.path.length > 0);
      const merged = metadata.columns.filter(({ databaseName }) =>
        partial.some(({ storage }) => storage.column.name === databaseName),
      );
      const [stored, entity = {}] = this.isObserved
        ? [await this.loadRow(query, row, merged), await this.loadRow(query, row, merged)]
        : [];
      if (!stored) for (const column of merged) setColumnValue(column, entity, [], json[at]![column.databaseName]);

      const edited = new EntityChanges(metadata, entity, assignments, 'update', this.isObserved);
      const announce = (event: 'BeforeUpdate' | 'AfterUpdate', columns: Column[]) =>
        this.events.broadcast(event, metadataOf(entity, metadata), entity, stored, columns, [
          ...new Set(columns.flatMap((column) => column.relationMetadata ?? [])),
        ]);
      if (stored) await announce('BeforeUpdate', edited.columns);
      const columns = edited.columns.filter((column) => column.isUpdate && !column.isVirtualProperty);
      const cells = edited.cells(columns, ref.statement, false);
      if (cells.size > 0 || assignments.length === 0)
        updates.push({ row, cells: touchedCells(ref, metadata, cells), after: () => announce('AfterUpdate', columns) });
    }
    await statements.update(ref, updates);
    if (this.isObserved) for (const { after } of updates) await after();
  }

  remove(query: SourceQuery, rows: readonly Found[]): Promise<void> {
    return this.announced('Remove', query, rows, () => this.statements.remove(this.target(query), rows));
  }

  markDeleted(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void> {
    const ref = this.target(query);
    const column = this.metadata.deleteDateColumn!;
    const cells = touchedCells(
      ref,
      this.metadata,
      new Map([[column.databaseName, deleted ? now(ref.statement, column) : 'NULL']]),
    );
    return this.announced(deleted ? 'SoftRemove' : 'Recover', query, rows, () =>
      this.statements.update(
        ref,
        rows.map((row) => ({ row, cells })),
      ),
    );
  }

  private get events() {
    return this.statements.connection.handle.queryRunner!.broadcaster;
  }

  private target(query: SourceQuery): TableRef {
    const unwritable = treeError(this.metadata);
    if (unwritable) throw unwritable;
    return this.statements.target(query);
  }

  /** Under single-table inheritance, a discriminator chooses the child class, and so its listeners and its columns. */
  private classFor(assignments: readonly Assignment[]): EntityMetadata {
    const { metadata, statements } = this;
    if (metadata.childEntityMetadatas.length === 0) return metadata;
    const assigned = columnAssignments(statements.table, assignments).filter(({ value }) => value != null);
    const kind = assigned.find(({ storage }) => storage.column.name === metadata.discriminatorColumn?.databaseName);
    const own = kind
      ? [metadata, ...metadata.childEntityMetadatas].find(
          ({ discriminatorValue }) => String(discriminatorValue) === String(kind.value),
        )
      : metadata;
    const foreign = assigned.find(({ storage }) => !own?.findColumnWithDatabaseName(storage.column.name));
    if (!own || foreign) throw violation('value', [(own ? foreign : kind)!.field]);
    return own;
  }

  /** Runs a write between its Before and After events. Without listeners or subscribers, no entity is loaded. */
  private async announced(
    event: 'Remove' | 'SoftRemove' | 'Recover',
    query: SourceQuery,
    [row]: readonly Found[],
    write: () => Promise<void>,
  ) {
    if (!this.isObserved) return write();
    const entity = await this.loadRow(query, row!);
    const own = metadataOf(entity, this.metadata);
    await this.events.broadcast(`Before${event}`, own, entity, entity);
    await write();
    await this.events.broadcast(
      `After${event}`,
      own,
      event === 'Remove' ? entity : await this.loadRow(query, row!),
      entity,
    );
  }

  private async loadRow(query: SourceQuery, row: Found, columns: readonly Column[] = []): Promise<ObjectLiteral> {
    const entity = await this.load(query, (ref) => hasKeyAmong(ref, ownKey(ref), [positionOf(row)]), columns);
    if (!entity) throw notFound(query.contract);
    return entity;
  }

  /** @param columns those to load even if the entity does not select them. */
  private load(
    query: SourceQuery,
    condition: (ref: TableRef) => string,
    columns: readonly Column[] = [],
  ): Promise<ObjectLiteral | null> {
    const { statements, metadata } = this;
    const { statement } = statements.target(query);
    const { sql, parameters } = statement.compile(
      condition(new Loaded(statement, statements.table)),
      (at) => `:apivalk_${at}`,
    );
    const select = statements.connection.handle.createQueryBuilder(metadata.target, ALIAS).withDeleted().cache(false);
    if (statements.mustReadLatest) select.setLock('pessimistic_write');
    for (const { isSelect, propertyPath } of columns) if (!isSelect) select.addSelect(`${ALIAS}.${propertyPath}`);
    return select.where(sql, Object.fromEntries(parameters.map((value, at) => [`apivalk_${at}`, value]))).getOne();
  }
}
