import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager, type EntityTarget, type ObjectLiteral } from 'typeorm';
import { Animal, Order, Shelter, Visit } from './entities';
import { RowGenerator, shelters } from './row-generator';

/** Creates and fills the sample's tables on the first start. Later starts leave them as they are. */
@Injectable()
export class Seeder implements OnModuleInit {
  constructor(private readonly database: DataSource) {}

  async onModuleInit() {
    await this.createTables();
    if (!(await this.database.manager.exists(Shelter))) await this.database.transaction(fill);
  }

  private async createTables() {
    const tables = this.database.entityMetadatas.map(({ tableName }) => tableName);
    const runner = this.database.createQueryRunner();
    const existing = await runner.getTables(tables).finally(() => runner.release());
    // Synchronizing a table that exists could drop its columns.
    if (existing.length === 0) await this.database.synchronize();
    else if (existing.length < tables.length)
      throw new Error(`Some tables are missing. Drop the rest of ${tables.join(', ')}.`);
  }
}

async function fill(manager: EntityManager) {
  async function insert(entity: EntityTarget<ObjectLiteral>, rows: object[]) {
    for (let at = 0; at < rows.length; at += 200) {
      const chunk = rows.slice(at, at + 200);
      await manager.createQueryBuilder().insert().into(entity).values(chunk).updateEntity(false).execute();
    }
  }

  const generate = new RowGenerator();
  await insert(Shelter, shelters);
  await insert(Animal, generate.animals(2000));
  await insert(Visit, generate.visits(await manager.find(Animal, { order: { id: 'ASC' } })));
  await insert(Order, generate.orders(60));
}
