import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Contract, Field, Mode } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import { isSent } from '../../query/fields/field-path';
import type { Position } from '../../query/paging/paginator';
import { outputValue } from '../../query/rows/project';
import { valueAt, type Row } from '../../query/rows/row';
import type { Mismatch } from '../../query/source/source';
import type { SourceQuery } from '../../query/source/source-query';
import type { Connection } from '../sql/connection';
import { idIn, idText } from '../sql/keys';
import type { FindOptions } from '../sql/page-select';
import { hasKeyAmong, rowKey } from '../sql/row-key';
import { SqlSource, type FoundPage } from '../sql/sql-source';
import { Statement } from '../sql/statement';
import { isEmbedded, isMapped, isSpecial, storageOf } from '../sql/storage';
import type { TableMapping } from '../sql/table-mapping';
import { tableMismatches } from '../sql/table-mismatches';
import { TableRef } from '../sql/table-ref';
import { translateError } from '../sql/translate-error';
import { builderTable, entityOf, namedSelections, unpaged, type Builder } from './builder-table';
import { entityTable } from './entity-table';
import { isLazyKey } from './write/entity-values';

const INEXACT_IN_ENTITIES = ['date', 'datetime', 'bigint', 'decimal'];

/** Finds a page among a builder's rows with our SQL, and then loads its entities with the builder. */
export class BuilderSource extends SqlSource<EntityManager> {
  private readonly entity: EntityMetadata | undefined;

  constructor(
    connection: Connection<EntityManager>,
    private readonly builder: Builder,
  ) {
    const entity = entityOf(builder);
    super(connection, entity ? entityTable(entity) : builderTable(builder, connection.dialect, []));
    this.entity = entity;
  }

  /** A hook or a named selection may give a field its value, but SQL can filter and sort only by a selection. */
  override mismatches(contract: Contract): Mismatch[] {
    if (!this.entity) return super.mismatches(contract);
    const queried = new Set([
      ...contract.id,
      ...contract.searchable,
      ...[...contract.filters.values()].flatMap(({ targets }) => targets.map(({ field }) => field)),
      ...[...contract.sorts.values()].flatMap(({ asc }) => asc.map(({ field }) => field)),
    ]);
    const selected = namedSelections(this.builder).map(({ name }) => name);
    return tableMismatches(contract, this.table, (field) => queried.has(field) && !selected.includes(field.from[0]!));
  }

  override on(connection: Connection<EntityManager>): BuilderSource {
    return new BuilderSource(connection, this.builder);
  }

  protected override tableFor(query: SourceQuery): TableMapping {
    if (!this.entity) return this.table;
    const table = builderTable(this.builderFor(query), this.connection.dialect, this.selectionsIn(query));
    return query.deleted === 'only' ? { ...table, softDelete: this.table.softDelete } : table;
  }

  override async find(query: SourceQuery, options: FindOptions): Promise<FoundPage> {
    if (!this.entity) return super.find(query, options);
    const { selection } = query;
    const selections = this.selectionsIn(query);
    const fields = selection.fields.filter((field) => hasColumn(field) && !selections.includes(field.from[0]!));
    const skips = (field: Field) => fields.includes(field) && !isMapped(this.table, field);
    const found = await super.find(query, { ...options, withIds: true, skips });
    if (found.ids.length === 0) return found;

    const entities = await this.load(query, found.ids);
    const copy = this.copier(fields, selection.mode);
    found.page.data.forEach((row: Row, at) => copy(entities.get(idText(found.ids[at]!)), row));
    return found;
  }

  /** Copies an entity's values, which hooks may have set, into its row. */
  private copier(fields: readonly Field[], mode: Mode): (entity: unknown, row: Row) => void {
    const steps = fields.flatMap((field): ((entity: unknown, row: Row) => void) | [] => {
      if (isEmbedded(this.table, field)) {
        const inner = this.copier(
          [...field.children.values()].filter((child) => isSent(child, mode) && !child.computed),
          mode,
        );
        return (entity, row) => {
          if (valueAt(entity, field.from) === null) row[field.name] = null;
          else inner(entity, row[field.name] as Row);
        };
      }
      if (isMapped(this.table, field) && this.isInexactInEntities(field)) return [];
      return (entity, row) => {
        const value = valueAt(entity, field.from);
        if (value !== undefined) row[field.name] = outputValue(field, value, mode);
      };
    });
    return (entity, row) => steps.forEach((step) => step(entity, row));
  }

  // Drivers read these values in the process's time zone, as a float or as an object, so the values from our SQL are
  // kept.
  private isInexactInEntities(field: Field): boolean {
    const storage = storageOf(this.table, field);
    const column = this.entity!.findColumnWithPropertyPathStrict(field.from.join('.'));
    return (
      INEXACT_IN_ENTITIES.includes(field.type) ||
      INEXACT_IN_ENTITIES.includes(storage.columnType ?? storage.type) ||
      (isSpecial(storage) && !storage.isLoadedByOrm) ||
      (column !== undefined && isLazyKey(column))
    );
  }

  private builderFor({ deleted }: SourceQuery): Builder {
    return deleted === 'exclude' ? this.builder : this.builder.clone().withDeleted();
  }

  private selectionsIn({ contract }: SourceQuery): string[] {
    const used = [...contract.fields.values()].map(({ from }) => from[0]);
    return namedSelections(this.builder).flatMap(({ name }) =>
      used.includes(name) && !this.table.columns?.[name] ? name : [],
    );
  }

  /** Loads the entities with the given primary keys, by `idText`. */
  private async load(query: SourceQuery, ids: readonly Position[]): Promise<Map<string, ObjectLiteral>> {
    const { dialect } = this.connection;
    const { builder, aliases } = this.narrowedTo(query, ids);
    const getOn = ({ queryRunner }: EntityManager) =>
      (queryRunner ? builder.setQueryRunner(queryRunner) : builder).getRawAndEntities<Row>();
    const { raw, entities } = await this.connection
      .run(({ handle }) => getOn(handle))
      .catch((error: unknown) => {
        throw translateError(error, dialect, query);
      });
    // The driver and hooks may have changed an entity's id, so entities are matched by the order of the raw rows.
    const found = [...new Set(raw.map((row) => idIn(row, aliases)))];
    if (found.length === entities.length || ids.length === 1)
      return new Map(found.map((id, at) => [id, entities[at]!]));

    // TypeORM merged rows whose keys it cannot tell apart, such as two instants in one millisecond, so load them in
    // halves.
    const middle = ids.length >> 1;
    return new Map([...(await this.load(query, ids.slice(0, middle))), ...(await this.load(query, ids.slice(middle)))]);
  }

  /** The builder, limited to the rows with the given keys, and the aliases under which it also selects those keys. */
  private narrowedTo(query: SourceQuery, ids: readonly Position[]): { builder: Builder; aliases: string[] } {
    const { dialect } = this.connection;
    const { primaryColumns } = this.entity!;

    const statement = new Statement(dialect, query);
    const ref = new TableRef(statement, this.table);
    const key = rowKey(ref, query.contract);
    const aliases = key.map((_, at) => `apivalk_id${at}`);
    const columns = [
      ...primaryColumns.map(({ databaseName }, at) => `${ref.column(databaseName)} AS apivalk_key${at}`),
      ...key.map(({ expression, storage }, at) => `${dialect.readKey(expression, storage)} AS ${aliases[at]}`),
    ];
    const page = `(SELECT ${columns.join(', ')} FROM ${ref.source} WHERE ${hasKeyAmong(ref, key, ids)})`;
    const { sql, parameters } = statement.compile(page, (at) => `:apivalk_${at}`);

    // A join narrows the builder whatever its WHERE is; `andWhere` after an `orWhere` would not.
    const on = primaryColumns
      .map(({ propertyPath }, at) => `apivalk_page.apivalk_key${at} = ${this.builder.alias}.${propertyPath}`)
      .join(' AND ');
    // Under a cache id, every page would get the first one's entities.
    const builder = unpaged(this.builderFor(query))
      .cache(false)
      .innerJoin(sql, 'apivalk_page', on)
      .setParameters(Object.fromEntries(parameters.map((value, at) => [`apivalk_${at}`, value])));
    for (const { propertyPath } of primaryColumns) builder.addSelect(`${builder.alias}.${propertyPath}`);
    for (const alias of aliases) {
      builder.addSelect(`apivalk_page.${alias}`, alias);
      if (builder.expressionMap.groupBys.length > 0) builder.addGroupBy(`apivalk_page.${alias}`);
    }
    return { builder, aliases };
  }
}
