import { Module } from '@nestjs/common';
import { drizzle } from 'drizzle-orm/node-postgres';
import * as schema from './schema';

export const DRIZZLE = Symbol('drizzle');

@Module({
  providers: [
    { provide: DRIZZLE, useFactory: () => drizzle(process.env['DATABASE_URL']!, { schema, casing: 'snake_case' }) },
  ],
  exports: [DRIZZLE],
})
export class DbModule {}
