import type { DialectName } from '../../query/conditions/sql';
import type { Dialect } from '../sql/dialects/dialect';
import { mysql } from '../sql/dialects/mysql';
import { postgres } from '../sql/dialects/postgres';
import { sqlite } from '../sql/dialects/sqlite';
import type { Storage } from '../sql/storage';
import { WIDEST_DECIMAL } from './column-of-field';

/** Prisma gives `1.5`, where the column prints thirty digits after the point. */
function isPadded({ type, array, scale, column }: Storage): boolean {
  return column.type === WIDEST_DECIMAL && type === 'decimal' && !array && scale === undefined;
}

/** Prisma takes each parameter as an argument, and twice as many would overflow the stack. */
function withFewerParameters(dialect: Dialect): Dialect {
  return {
    ...dialect,
    mostParameters: 32_766,
    fault: (error) => (error.code === '54023' ? 'complexity' : dialect.fault(error)),
  };
}

/** The dialects, with values selected so that they are what Prisma's own queries give. */
export const prismaDialects: Record<DialectName, Dialect> = {
  postgres: {
    ...withFewerParameters(postgres),
    read(expression, storage) {
      if (isPadded(storage)) return postgres.read(`trim_scale(${expression})`, storage);
      const isNeverNull = storage.array && storage.column.array && !storage.nullable;
      return postgres.read(isNeverNull ? `COALESCE(${expression}, '{}')` : expression, storage);
    },
  },

  mysql: {
    ...withFewerParameters(mysql),
    read: (expression, storage) =>
      isPadded(storage)
        ? `TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${mysql.asText(`${expression} + 0.0`)}))`
        : mysql.read(expression, storage),
  },

  sqlite: {
    ...withFewerParameters(sqlite),
    // Adapters take a result's type from its first row, and after a whole number they cut the fractions of the others.
    read: (expression, storage) =>
      storage.type === 'number' && !storage.array
        ? sqlite.readKey(expression, storage)
        : sqlite.read(expression, storage),
  },
};
