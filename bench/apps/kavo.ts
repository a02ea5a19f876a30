import { Kavo, KavoModule } from '@kavo/nest';
import { createInfrastructure } from '@kavo/typeorm';
import { Controller, type ModuleMetadata } from '@nestjs/common';
import { connect } from '../database';
import { Book } from '../entities';

@Kavo(Book, {
  filter: { fields: ['genre', 'year', 'author.name', 'reviews.stars'] },
  sort: { fields: ['id', 'price'] },
  include: { fields: ['author', 'reviews'] },
})
@Controller('books')
class BooksController {}

export default async function kavo(name: string): Promise<ModuleMetadata> {
  const infrastructure = createInfrastructure(await connect('postgres', name));
  return { imports: [KavoModule.forRoot({ infrastructure })], controllers: [BooksController] };
}
