import type { DataSource, EntityMetadata } from 'typeorm';
import type { DriverValues } from '../sql/table-mapping';

/** How TypeORM selects, loads and stores a column. */
export function driverValues(column: EntityMetadata['columns'][number], { driver, options }: DataSource): DriverValues {
  const isMysql = options.type === 'mysql' || options.type === 'mariadb';
  const isSpatial = (driver.spatialTypes as unknown[]).includes(column.type);
  const precision = column.precision ? `, ${column.precision}` : '';
  return {
    select(expression) {
      if (column.type === 'jsonb' && options.type !== 'postgres') return `json(${expression})`;
      if (!isSpatial) return expression;
      return isMysql ? `ST_AsText(${expression})` : `ST_AsGeoJSON(${expression}${precision})::json`;
    },
    load: (selected) => driver.prepareHydratedValue(selected, column) as unknown,
    store: (value) => driver.preparePersistentValue(value, column) as unknown,
    specialType: isMysql && column.type === 'bit' ? 'bigint' : 'string',
    srid: column.srid,
  };
}
