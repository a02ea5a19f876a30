import { inspect } from 'node:util';
import { ClassSerializerInterceptor, Controller, Get, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { List, ListQuery } from 'nestjs-apivalk';
import { BookDto, library, useApps } from '../resource/fixtures';
import { platforms } from '../support/serve';

const cursorSecret = 'a secret that signs the cursors of these tests';
const { source } = library();
const inCode = () => source.list(ListQuery.for(BookDto).fields('id'));

@Controller()
class PagesController {
  @Get('plain') plain(@List(BookDto) query) {
    return source.list(query);
  }

  @Get('serialized') @UseInterceptors(ClassSerializerInterceptor) serialized(@List(BookDto) query) {
    return source.list(query);
  }

  @Get('nested') @UseInterceptors(ClassSerializerInterceptor) async nested(@List(BookDto) query) {
    return { pages: [await source.list(query)] };
  }

  @Get('in-code') @UseInterceptors(ClassSerializerInterceptor) serializedInCode() {
    return inCode();
  }

  @Get('undeclared') undeclared() {
    return source.list(ListQuery.parse(BookDto, '/books?limit=1'));
  }

  @Get('spread') async spread(@List(BookDto, { strategy: 'cursor' }) query) {
    const page = await source.list(query);
    return { page: { ...page }, query: { ...query }, logged: inspect([page, query], { depth: 20 }) };
  }
}

describe.each(platforms)('a page on %s', (platform) => {
  const start = useApps(platform);
  const globalSerializer = [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }];

  describe.each([
    ['one serializer', []],
    ['two serializers', globalSerializer],
  ])('under %s', (_name, providers) => {
    test('has its usual body and links', async () => {
      const { get } = await start(PagesController, { providers });
      const [plain, serialized] = [await get('/plain?limit=1'), await get('/serialized?limit=1')];
      expect(plain.body.data).toHaveLength(1);
      expect(serialized.body).toEqual(plain.body);
      expect(serialized.headers.get('link')).toContain('/serialized?');
    });

    test('has its usual body inside another object, and when code made its query', async () => {
      const { get } = await start(PagesController, { providers });
      expect((await get('/nested?limit=1')).body).toEqual({ pages: [(await get('/plain?limit=1')).body] });
      expect((await get('/in-code')).text).toBe(JSON.stringify(await inCode()));
    });
  });

  test('has its links when a handler without @List returns it', async () => {
    const { get } = await start(PagesController);
    const { body, headers } = await get('/undeclared');
    expect(body).toEqual((await get('/plain?limit=1')).body);
    expect(headers.get('link')).toContain('</books?limit=1&page=2>; rel="next"');
  });

  test('does not show the cursor secret when it is spread or logged', async () => {
    const { get } = await start(PagesController, { options: { cursorSecret } });
    const { status, text } = await get('/spread?limit=1');
    expect(status).toBe(200);
    expect(text).not.toContain(cursorSecret);
  });
});
