import {
  Body,
  UsePipes,
  ValidationPipe,
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  Post,
  UseGuards,
  Version,
  VersioningType,
  type INestApplication,
} from '@nestjs/common';
import { APP_GUARD, APP_PIPE, RouterModule } from '@nestjs/core';
import { ApiExcludeEndpoint, DocumentBuilder } from '@nestjs/swagger';
import { InjectRepository, TypeOrmModule } from '@nestjs/typeorm';
import {
  ApiField,
  ApiFilter,
  ApivalkModule,
  Authorize,
  List,
  ListQuery,
  Public,
  RateLimit,
  Resource,
  ResourceController,
} from 'nestjs-apivalk';
import { Client } from 'pg';
import { Entity, PrimaryColumn, Repository } from 'typeorm';

const database = { host: '127.0.0.1', port: Number(process.env.DATABASE_PORT) };

console.log('Loading the shop');
setInterval(() => undefined, 1000).unref();
void new Client(database).connect();

@Entity()
class Order {
  @PrimaryColumn('int') @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
}

@Injectable()
class Keys {
  readonly name = 'key';
  readonly securityScheme = { type: 'apiKey', in: 'header', name: 'X-Key' } as const;
  constructor(@InjectRepository(Order) private readonly orders: Repository<Order>) {}
  authenticate() {
    return this.orders.findOneBy({ id: 1 });
  }
  onModuleInit() {
    throw new Error('A lifecycle hook ran');
  }
}

@Injectable()
class Settings {
  @Inject('PAGE_SIZE') readonly pageSize!: number;
}

class OfficeHours {
  canActivate = () => true;
}

@Controller('orders')
class Orders {
  @Get() @Public() list(@List(Order) _query: ListQuery<Order>) {}
  @Post() @Version('2') @Authorize({ scopes: ['write'] }) @RateLimit({ limit: 5, ttl: 1000 }) create(
    @Body() _order: Order,
  ) {}
  @Post('draft') @UsePipes(ValidationPipe) @ApiExcludeEndpoint() draft(@Body() _order: Order) {}
}

@Controller('health')
class Health {
  @Get() @UseGuards(OfficeHours) check() {}
}

@Module({
  imports: [TypeOrmModule.forFeature([Order])],
  controllers: [Orders],
  providers: [
    Keys,
    Settings,
    { provide: 'PAGE_SIZE', useValue: 30 },
    { provide: 'POLICY', useFactory: async () => ({ closed: true }) },
  ],
  exports: [Keys, Settings, 'POLICY'],
})
class OrdersModule {}

@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'postgres', ...database, entities: [Order] }),
    OrdersModule,
    RouterModule.register([{ path: 'shop', module: OrdersModule }]),
    ApivalkModule.forRootAsync({
      imports: [OrdersModule],
      inject: [Settings, 'POLICY'],
      useFactory: (settings: Settings, policy: { closed: boolean }) => ({
        pagination: { defaultLimit: settings.pageSize },
        auth: { authenticators: [Keys], privateByDefault: process.env.POLICY ? policy.closed : false },
      }),
    }),
  ],
  controllers: [Health],
  providers: [
    { provide: APP_PIPE, useFactory: () => new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }) },
  ],
})
export class AppModule {}

@Module({
  imports: [ApivalkModule.forRoot()],
  controllers: [Health],
  providers: [
    {
      provide: APP_GUARD,
      useClass: class Firewall {
        canActivate() {
          return true;
        }
      },
    },
  ],
})
export class GuardedModule {}

@Module({
  imports: [ApivalkModule.forRootAsync({ useFactory: () => new Client(database).connect().then(() => ({})) })],
})
export class WaitingModule {}

@Resource(Order, { list: { rateLimit: { limit: 9, ttl: 1000 } }, export: { rateLimit: { limit: 1, ttl: 60_000 } } })
class OrderResource extends ResourceController<Order> {}

@Module({ imports: [ApivalkModule.forRoot()], controllers: [OrderResource] })
export class ResourceModule {}

export function configureApp(app: INestApplication) {
  app.setGlobalPrefix('api', { exclude: ['health'] });
  app.enableVersioning({ type: VersioningType.URI });
}

export const openApiConfig = new DocumentBuilder().setTitle('Shop').setVersion('3').build();
