import { minutes } from '@nestjs/throttler';
import { InjectRepository } from '@nestjs/typeorm';
import { Authorize, Resource, ResourceController, type ResourceContext } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Order } from '../database/entities';
import { OrderDto } from './order.dto';

const buyers = { scopes: ['orders:write'] };

@Authorize()
@Resource(OrderDto, {
  operations: ['list', 'view', 'create', 'delete'],
  create: { authorize: buyers, rateLimit: { limit: 30, ttl: minutes(1), by: 'identity' } },
  delete: { authorize: buyers, description: 'Cancels an order.' },
})
export class OrdersController extends ResourceController<OrderDto> {
  constructor(@InjectRepository(Order) orders: Repository<Order>) {
    super(fromTypeOrm(orders));
  }

  // An override keeps its route and its validated input.
  override create(order: Partial<OrderDto>, context: ResourceContext<OrderDto>) {
    return super.create({ ...order, placed_at: new Date() }, context);
  }
}
