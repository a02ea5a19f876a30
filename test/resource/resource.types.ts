import { fromArray, ListQuery, Resource, ResourceController, type ResourceContext } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import type { Repository } from 'typeorm';

declare class BookDto {
  id: number;
  title: string;
}
declare const repository: Repository<BookDto>;
declare const constant: readonly BookDto[];
const books = ListQuery.for(BookDto);

void fromTypeOrm(repository).update(books, 1, { title: 'Red' });
void fromArray([]).create(books, { title: 'Red' });
void fromArray(constant).list(books);
// @ts-expect-error a readonly array is not written to
void fromArray(constant).create;
// @ts-expect-error nor is a query builder
void fromTypeOrm(repository.createQueryBuilder()).create;
// @ts-expect-error the DTO has no such field
void fromTypeOrm(repository).update(books, 1, { titel: 'Red' });

// @ts-expect-error there is no such operation
Resource(BookDto, { operations: ['get'] });

export class Books extends ResourceController<BookDto> {
  override async create(input: BookDto, context: ResourceContext<BookDto>) {
    // @ts-expect-error the query knows the DTO
    context.query.where({ titel: 'Red' });
    return super.create(input, context);
  }

  // @ts-expect-error the id is a number
  override view(id: string, context: ResourceContext<BookDto>) {
    return super.view(Number(id), context);
  }
}
