import { PrismaPg } from '@prisma/adapter-pg';
import { poolOptions, urlOf } from '../database';
import { PrismaClient } from './generated/client';

export function connect(name: string): PrismaClient {
  return new PrismaClient({ adapter: new PrismaPg({ connectionString: urlOf('postgres'), ...poolOptions(name) }) });
}
