import type { DialectName } from '../../../../query/conditions/sql';
import type { Dialect } from '../../dialects/dialect';
import { mysql } from './mysql';
import { postgres } from './postgres';
import { sqlite } from './sqlite';
import type { WriteDialect } from './write-dialect';

const dialects: Record<DialectName, WriteDialect> = { postgres, mysql, sqlite };

export function writeDialectOf({ name }: Dialect): WriteDialect {
  return dialects[name];
}
