import type { ModuleMetadata } from '@nestjs/common';
import { Resource, ResourceController } from 'nestjs-apivalk';
import { fromPrisma } from 'nestjs-apivalk/prisma';
import { BookDto } from '../apps/dtos';
import { ourModule } from '../apps/our-module';
import { connect } from './connect';

export default function ours(name: string, variant: string): Promise<ModuleMetadata> {
  const prisma = connect(name);

  @Resource(BookDto, { operations: ['list'] })
  class BooksController extends ResourceController<BookDto> {
    constructor() {
      super(fromPrisma(prisma.book));
    }
  }

  return Promise.resolve({ imports: [ourModule(variant)], controllers: [BooksController] });
}
