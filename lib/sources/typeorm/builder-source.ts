import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Field } from '../../query/contract';
import type { ListQuery } from '../../query/list-query';
import type { Position } from '../../query/paging/paginator';
import { outputValue, valueAt, type Row } from '../../query/project';
import type { Connection } from '../sql/connection';
import { hasIdAmong } from '../sql/keys';
import { Place } from '../sql/place';
import { SqlSource, type FindOptions, type Found } from '../sql/sql-source';
import { Statement } from '../sql/statement';
import { isMapped } from '../sql/storage';
import type { TableMapping } from '../sql/table-mapping';
import { translateError } from '../sql/translate-error';
import { builderTable, entityOf, namedSelections, unpaged, type Builder } from './builder-table';
import { entityTable } from './entity-table';
import { inTurn } from './manager-connection';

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

  protected override on(connection: Connection<EntityManager>): BuilderSource {
    return new BuilderSource(connection, this.builder.clone().setQueryRunner(connection.handle.queryRunner!));
  }

  protected override tableFor(query: ListQuery<unknown>): TableMapping {
    return this.entity ? builderTable(this.builder, this.connection.dialect, this.selectionsIn(query)) : this.table;
  }

  protected override async find(query: ListQuery<unknown>, options: FindOptions): Promise<Found> {
    if (!this.entity) return super.find(query, options);
    const { selection } = query.state;
    const selections = this.selectionsIn(query);
    const fields = selection.fields.filter((field) => !field.computed && !selections.includes(field.from[0]!));
    const skips = (field: Field) => fields.includes(field) && !isMapped(this.table, field);
    const found = await super.find(query, { ...options, withIds: true, skips });
    if (found.ids.length === 0) return found;

    const entities = await this.load(query, found.ids);
    // Drivers read these in the process's time zone or through a float, so ours are kept.
    const loaded = fields.filter(
      (field) => skips(field) || !['date', 'datetime', 'bigint', 'decimal'].includes(field.type),
    );
    found.content.data.forEach((row: Row, at) => {
      const entity = entities.get(JSON.stringify(found.idValues[at]));
      for (const field of loaded) {
        const value = valueAt(entity, field.from);
        if (value !== undefined) row[field.name] = outputValue(field, value, selection.mode);
      }
    });
    return found;
  }

  private selectionsIn({ state: { contract } }: ListQuery<unknown>): string[] {
    const used = [...contract.fields.values()].map(({ from }) => from[0]);
    return namedSelections(this.builder).flatMap(({ name }) =>
      used.includes(name) && !this.table.columns?.[name] ? name : [],
    );
  }

  /** The entities with some ids, by the JSON of their ids' values. */
  private async load(query: ListQuery<unknown>, ids: readonly Position[]): Promise<Map<string, ObjectLiteral>> {
    const { dialect, handle } = this.connection;
    const { primaryColumns } = this.entity!;
    const { id } = query.state.contract;
    const statement = new Statement(dialect, query);
    const place = new Place(statement, this.table);
    const keys = primaryColumns.map(({ databaseName }, at) => `${place.column(databaseName)} AS apivalk_key${at}`);
    const page = `(SELECT ${keys.join(', ')} FROM ${place.source} WHERE ${hasIdAmong(place, id, ids)})`;
    const { sql, parameters } = statement.compile(page, (at) => `:apivalk_${at}`);

    // A join narrows the builder whatever its WHERE is; `andWhere` after an `orWhere` would not.
    const on = primaryColumns
      .map(({ propertyPath }, at) => `apivalk_page.apivalk_key${at} = ${this.builder.alias}.${propertyPath}`)
      .join(' AND ');
    const builder = unpaged(this.builder)
      .innerJoin(sql, 'apivalk_page', on)
      .setParameters(Object.fromEntries(parameters.map((value, at) => [`apivalk_${at}`, value])));
    for (const { from } of id) builder.addSelect(`${builder.alias}.${from.join('.')}`);
    try {
      const entities = await inTurn(handle, () => builder.getMany());
      return new Map(
        entities.map((entity) => [
          JSON.stringify(id.map((field) => outputValue(field, valueAt(entity, field.from), 'list'))),
          entity,
        ]),
      );
    } catch (error) {
      throw translateError(error, dialect, query);
    }
  }
}
