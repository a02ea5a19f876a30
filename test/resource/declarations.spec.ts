import { Controller } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ApiField, fromArray, Resource, ResourceController } from 'nestjs-apivalk';
import { contractOf } from '../../lib/contract/contract-of';
import { RoutePlans } from '../../lib/pipeline/route-plans';
import { BookDto, library, resource, useApps } from './fixtures';

const start = useApps('express');

describe('mistakes in a resource', () => {
  it.each<[object, string]>([
    [{ operation: ['list'] }, 'there is no option "operation"'],
    [{ operations: ['get'] }, 'Choose from list, view'],
    [{ operations: ['list'], delete: { authorize: true } }, 'delete has options, but is not in operations'],
    [{ delete: { authorise: true } }, 'there is no option "authorise"'],
    [{ delete: false }, 'the options are not an object'],
    [{ delete: { authorize: { permission: ['x'] } } }, 'there is no option "permission"'],
    [{ delete: { authorize: true, public: true } }, '@Public and @Authorize are in the same place'],
    [{ path: 'authors/:authorId/books' }, 'the path parameter ":authorId" is no field of BookDto'],
    [{ path: 'authors/:id/books' }, 'has the parameter ":id", which is the id\'s'],
    [{ path: 'authors/:id/books', params: { id: 'author_id' } }, 'has the parameter ":id", which is the id\'s'],
    [{ restore: {} }, 'it must say who may restore rows'],
    [{ deleted: {} }, 'deleted must say who may see deleted rows'],
    [{ deleted: { authorize: { permission: ['x'] } } }, 'there is no option "permission"'],
    [{ deleted: { public: true, parameter: 'title' } }, 'the list already has a parameter "title"'],
    [{ maxLimit: 0 }, 'a page size is not a positive integer'],
  ])('%j stops the boot', async (options, message) => {
    await expect((async () => start(resource(BookDto, library().source, options)))()).rejects.toThrow(message);
  });

  it.each<[string, unknown, object, string]>([
    ['no source', undefined, {}, 'RowsController.list: it has no source'],
    ['a source that only reads', fromArray(Object.freeze([])), {}, 'RowsController.create: its source only reads'],
    ['no soft delete', fromArray([]), { restore: { public: true } }, 'its source has no soft delete'],
  ])('%s stops the boot', async (_, source, options, message) => {
    await expect(start(resource(BookDto, source, options))).rejects.toThrow(message);
  });

  it('refuses a class that is no ResourceController, and a DTO without an id', async () => {
    expect(() => Resource(BookDto)(class Plain {})).toThrow('@Resource on Plain: the class is no ResourceController');
    class NoteDto {
      @ApiField() text!: string;
    }
    await expect(start(resource(NoteDto, fromArray([])))).rejects.toThrow('NoteDto: it has no id');
  });

  it('refuses an override that would lose its route', async () => {
    @Controller('more')
    class More extends resource(BookDto, library().source) {
      override async view() {}
    }
    await expect(start(More)).rejects.toThrow('Put @Resource on More too');
  });
});

describe("a resource's routes", () => {
  it('are described as data', async () => {
    @Resource(BookDto, {
      path: 'authors/:author_id/books',
      create: { description: 'Adds one.' },
      deleted: { authorize: true },
    })
    class Books extends ResourceController<BookDto> {
      constructor() {
        super(library().source);
      }
    }
    const { app } = await start(Books);
    const [list, view, create, ...others] = app.get(RoutePlans).all.map(({ resource }) => resource!);
    expect(others.map(({ operation }) => operation)).toEqual(['update', 'delete']);
    expect(list).toMatchObject({ takesId: false, deleted: { parameter: 'deleted', rule: {} } });
    expect(view).toMatchObject({
      takesId: true,
      id: [{ name: 'id' }],
      parents: [{ name: 'author_id' }],
      body: undefined,
    });
    expect(create).toMatchObject({
      status: 201,
      description: 'Adds one.',
      deleted: undefined,
    });
    const open = [...contractOf(create!.body!.shape().dto('create')).fields.values()].filter(
      ({ readOnly }) => !readOnly,
    );
    expect(open.map(({ name }) => name)).toEqual(['title', 'price']);
  });

  it('are all that Swagger finds', async () => {
    const { app } = await start(resource(BookDto, library().source));
    const { paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build());
    const found = Object.entries(paths).map(([path, item]) => [path, ...Object.keys(item)].join(' '));
    expect(found).toEqual(['/books get post', '/books/{id} get patch delete']);
  });
});
