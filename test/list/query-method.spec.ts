import { Controller, RequestMapping, RequestMethod } from '@nestjs/common';
import { DocumentBuilder } from '@nestjs/swagger';
import { createOpenApiDocument, List } from 'nestjs-apivalk';
import { BookDto, faults, library, useApps } from '../resource/fixtures';
import { platforms } from '../support/serve';

const { source } = library();
const form = { 'content-type': 'application/x-www-form-urlencoded' };

@Controller('books')
class BooksController {
  @RequestMapping({ method: RequestMethod.QUERY }) search(@List(BookDto) query) {
    return source.list(query);
  }
}

describe.each(platforms)('a list on a QUERY route on %s', (platform) => {
  const start = useApps(platform);
  const ids = ({ body }) => body.data.map(({ id }) => id);

  test('reads its form body, together with the URL', async () => {
    const { send } = await start(BooksController);
    expect(ids(await send('QUERY', '/books', 'id[in]=2,3', form))).toEqual([2]);
    expect(ids(await send('QUERY', '/books?order_by=-id', 'id[gte]=1', form))).toEqual([2, 1]);

    expect(faults(await send('QUERY', '/books', 'id=x', form))).toEqual([422, 'id']);
  });

  test('has links that hold the whole query, and may be sent with the body again', async () => {
    const { send } = await start(BooksController);
    const body = 'order_by=-id&limit=1&page=1';
    const next = /<([^>]+)>; rel="next"/.exec((await send('QUERY', '/books', body, form)).headers.get('link')!)![1]!;
    expect(ids(await send('QUERY', next, 'utm=x', form))).toEqual([1]);
    expect(ids(await send('QUERY', next, body, form))).toEqual([1]);
  });

  test('refuses a body that it would have to ignore', async () => {
    const { send } = await start(BooksController);
    expect((await send('QUERY', '/books', { id: 2 })).status).toBe(415);
    expect((await send('QUERY', '/books', '{"id":2}', form)).status).toBe(415);
  });

  test('shows the body in the document', async () => {
    const { app } = await start(BooksController);
    const { requestBody } = (
      createOpenApiDocument(app, new DocumentBuilder().setOpenAPIVersion('3.2.0').build()).paths['/books'] as any
    ).query;
    expect(Object.keys(requestBody.content)).toEqual([form['content-type']]);
  });
});
