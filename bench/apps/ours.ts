import type { ModuleMetadata } from '@nestjs/common';
import { Public, Resource, ResourceController } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { connect } from '../database';
import { Book, Product, Sale } from '../entities';
import { BookDto, ProductDto, SaleDto } from './dtos';
import { ourModule } from './our-module';

/** The resources of the table's rows on TypeORM. */
export default async function ours(name: string, variant: string): Promise<ModuleMetadata> {
  const dataSource = await connect('postgres', name);

  @Resource(BookDto, { operations: ['list', 'view'] })
  class BooksController extends ResourceController<BookDto> {
    constructor() {
      super(fromTypeOrm(dataSource.getRepository(Book)));
    }
  }

  @Resource(BookDto, { path: 'uncounted', operations: ['list'], count: 'none' })
  class UncountedController extends ResourceController<BookDto> {
    constructor() {
      super(fromTypeOrm(dataSource.getRepository(Book)));
    }
  }

  @Public()
  @Resource(ProductDto, { bulk: ['create'] })
  class ProductsController extends ResourceController<ProductDto> {
    constructor() {
      super(fromTypeOrm(dataSource.getRepository(Product)));
    }
  }

  @Resource(SaleDto, { operations: ['list'], export: true })
  class SalesController extends ResourceController<SaleDto> {
    constructor() {
      super(fromTypeOrm(dataSource.getRepository(Sale)));
    }
  }

  return {
    imports: [ourModule(variant)],
    controllers: [BooksController, UncountedController, ProductsController, SalesController],
  };
}
