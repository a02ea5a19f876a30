import { Controller, Get } from '@nestjs/common';
import { IsInt } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  Export,
  fromArray,
  List,
  Resource,
  ResourceController,
  Returns,
  type ListQuery,
} from 'nestjs-apivalk';
import { reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { fullDocument, parametersOf, versions } from '../openapi/documents';
import { auth, resource, useApps } from '../resource/fixtures';
import { download, NoteDto } from './fixtures';

const start = useApps('express');
const source = fromArray([]);

describe('declaring an export', () => {
  it('adds no route unless it is asked for', async () => {
    const { get } = await start(resource(NoteDto, source, { operations: ['list'] }));
    expect((await get('/notes/export')).status).toBe(404);
  });

  it.each<[object, string]>([
    [{ export: { authorise: true } }, 'there is no option "authorise"'],
    [{ export: { maxRows: 0 } }, 'maxRows is 0'],
    [{ export: { batchSize: 1.5 } }, 'batchSize is 1.5'],
    [{ export: { filename: 7 } }, 'filename is no name'],
    [{ export: { parameter: '' } }, 'parameter is no name'],
    [{ export: true, operations: ['view'] }, 'export reads through list'],
  ])('refuses %j', (options, message) => {
    expect(() => resource(NoteDto, source, options)).toThrow(message);
  });

  it("refuses to replace the app's own method", () => {
    class Own extends ResourceController<NoteDto> {
      export() {}
    }
    expect(() => Resource(NoteDto, { export: true })(Own)).toThrow('Rename the method');
  });

  it('never takes the name of a filter', async () => {
    class FilmDto {
      @ApiField() @IsInt() id!: number;
      @ApiFilter() format!: string;
    }
    const films = fromArray([
      { id: 1, format: 'wide' },
      { id: 2, format: 'tall' },
    ]);
    await expect(start(resource(FilmDto, films, { export: true }))).rejects.toThrow('already has a parameter "format"');
    const server = await start(resource(FilmDto, films, { export: { parameter: 'as' } }));
    expect(await download(server, '/films/export?format=tall&as=ndjson')).toEqual(['{"id":2,"format":"tall"}']);
  });

  it('needs a @List, and no @Returns', async () => {
    @Controller()
    class Listless {
      @Get() @Export() file() {}
    }
    @Controller()
    class Returning {
      @Get() @Export() @Returns([NoteDto]) file(@List(NoteDto) _query: ListQuery<NoteDto>) {}
    }
    await expect(start(Listless)).rejects.toThrow('Listless.file: @Export needs a list');
    await expect(start(Returning)).rejects.toThrow('Remove @Returns');
  });
});

describe.each(versions)('an export in OpenAPI %s', (version) => {
  const file = { schema: { type: 'string' } };

  it("has the list's parameters but for paging, both media types and its protections", async () => {
    const exported = { authorize: true, maxRows: 500, description: 'For the office.' } as const;
    const list = { rateLimit: { limit: 5, ttl: 1000 } };
    const controllers = [resource(NoteDto, source, { list, export: exported })];
    const { paths } = await fullDocument({ controllers, options: { auth } }, version);
    const operation = paths['/notes/export'].get;
    const { page: _page, limit: _limit, ...listed } = parametersOf(paths['/notes'].get);
    expect(parametersOf(operation)).toEqual({
      ...listed,
      format: expect.objectContaining({ schema: { type: 'string', enum: ['csv', 'ndjson'], default: 'csv' } }),
    });
    expect(operation).toMatchObject({ summary: 'Export notes', description: 'For the office.', security: [{}] });
    expect(operation.responses[200].content).toEqual({ 'text/csv': file, 'application/x-ndjson': file });
    expect(operation.responses[200].headers).toHaveProperty('Content-Disposition');
    expect(operation.responses[200].headers).not.toHaveProperty('Link');
    expect(Object.keys(operation.responses)).toEqual(['200', '401', '422', '429', 'default']);
    expect(operation.responses[422].description).toContain('More than 500 rows');
  });

  it('is described for a handler, in its syntax', async () => {
    @Controller('reports')
    class Reports {
      @Get() @Export() file(@List(NoteDto, { syntax: reactAdminSyntax() }) query: ListQuery<NoteDto>) {
        return source.list(query);
      }
    }
    const { paths, components } = await fullDocument({ controllers: [Reports] }, version);
    const names = Object.keys(parametersOf(paths['/reports'].get));
    expect(names).toEqual(expect.arrayContaining(['format', 'sort', 'filter']));
    expect(names).not.toContain('range');
    expect(Object.keys(paths['/reports'].get.responses[200].content)).toEqual(['text/csv', 'application/x-ndjson']);
    expect(Object.keys(components.schemas)).toEqual(['ApiError']);
  });
});
