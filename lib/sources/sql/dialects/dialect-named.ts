import { DeclarationError } from '../../../query/errors/errors';
import type { Dialect } from './dialect';
import { mysql } from './mysql';
import { postgres } from './postgres';
import { sqlite } from './sqlite';

// The keys include the names of TypeORM's drivers.
const dialects = new Map(
  Object.entries({ postgres, mysql, mariadb: mysql, sqlite, sqljs: sqlite, 'better-sqlite3': sqlite }),
);

export function dialectNamed(name: string): Dialect {
  const dialect = dialects.get(name);
  if (!dialect)
    throw new DeclarationError(
      `The database "${name}"`,
      'it is not supported',
      'Use postgres, mysql, mariadb or sqlite',
    );
  return dialect;
}
