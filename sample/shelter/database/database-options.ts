import type { TypeOrmModuleOptions } from '@nestjs/typeorm';
import { entities } from './entities';

/** SQLite in memory, or the server that the URL names. */
export function databaseOptions(url?: string): TypeOrmModuleOptions {
  const common = { entities, entityPrefix: 'apivalk_sample_', retryAttempts: 1 };
  if (!url) return { ...common, type: 'sqljs' };
  if (/^postgres(ql)?:/.test(url)) return { ...common, type: 'postgres', url };
  if (/^(mariadb|mysql):/.test(url)) return { ...common, type: 'mariadb', url, charset: 'utf8mb4', timezone: 'Z' };
  throw new Error('DATABASE_URL must start with postgres://, mariadb:// or mysql://');
}
