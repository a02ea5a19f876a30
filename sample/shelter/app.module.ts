import { Module, type DynamicModule } from '@nestjs/common';
import { minutes } from '@nestjs/throttler';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ApivalkModule } from 'nestjs-apivalk';
import { AdminController } from './admin/admin.controller';
import { AnimalsController } from './animals/animals.controller';
import { databaseOptions } from './database/database-options';
import { entities } from './database/entities';
import { Seeder } from './database/seeder';
import { demoAuthenticators } from './demo/credentials';
import { DemoController } from './demo/demo.controller';
import { OrdersController } from './orders/orders.controller';
import { SheltersController } from './shelters/shelters.controller';
import { VisitsController } from './visits/visits.controller';

@Module({
  imports: [
    ApivalkModule.forRoot({
      auth: { authenticators: demoAuthenticators },
      rateLimit: { default: { limit: 600, ttl: minutes(1) } },
    }),
    TypeOrmModule.forFeature(entities),
  ],
  controllers: [
    AdminController,
    DemoController,
    AnimalsController,
    VisitsController,
    SheltersController,
    OrdersController,
  ],
  providers: [Seeder],
})
export class AppModule {
  static on(databaseUrl?: string): DynamicModule {
    return { module: AppModule, imports: [TypeOrmModule.forRoot(databaseOptions(databaseUrl))] };
  }
}
