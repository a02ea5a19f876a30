import { Body, HttpCode, Req } from '@nestjs/common';
import { DocumentBuilder } from '@nestjs/swagger';
import { IsString } from 'class-validator';
import {
  ApiField,
  createOpenApiDocument,
  fromArray,
  Public,
  Resource,
  ResourceController,
  Returns,
  Validation,
} from 'nestjs-apivalk';
import { captureLog } from '../auth/fixtures';
import { platforms } from '../support/serve';
import { faults, useApps } from './fixtures';

class UserDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @IsString() name!: string;
  @ApiField({ readOnly: true }) role!: string;
  @ApiField({ hidden: true }) hash!: string;
}

class NameDto {
  @ApiField() name!: string;
}

const ann = () => ({ id: 1, name: 'Ann', role: 'user', hash: 'a' });
const forged = { name: 'Bo', role: 'admin', hash: 'b' };

describe.each(platforms)('an override with decorators of its own on %s', (platform) => {
  const start = useApps(platform);

  describe.each([
    ['@Body()', undefined, (input) => input],
    ["@Body('user')", 'user', (user) => ({ user })],
  ])('%s', (_name, key, wrap) => {
    function users(rows) {
      @Resource(UserDto, { replace: {} })
      class UsersController extends ResourceController<UserDto> {
        constructor() {
          super(fromArray(rows));
        }
        override create(@Body(key!) input: Partial<UserDto>, context) {
          return super.create(input, context);
        }
        override update(id, @Body(key!) input: UserDto, context) {
          return super.update(id, input, context);
        }
      }
      return UsersController;
    }

    test.each([
      ['POST', '/users', [ann(), { id: 2, name: 'Bo' }]],
      ['PATCH', '/users/1', [{ ...ann(), name: 'Bo' }]],
      ['PUT', '/users/1', [{ ...ann(), name: 'Bo' }]],
    ])('keeps the validation of %s', async (method, path, stored) => {
      const rows = [ann()];
      const { send } = await start(users(rows));
      expect(faults(await send(method, path, wrap({ name: 1 })))).toEqual([422, key ? 'user.name' : 'name']);
      await send(method, path, wrap(forged));
      expect(rows).toEqual(stored);
    });

    test('takes a part of the fields in a PATCH', async () => {
      const { send } = await start(users([ann()]));
      expect((await send('PATCH', '/users/1', wrap({}))).status).toBe(200);
    });
  });

  test('gets a warning if it reads its input past the DTO, unless it says so', async () => {
    @Public()
    @Resource(UserDto)
    class UsersController extends ResourceController<UserDto> {
      constructor() {
        super(fromArray([]));
      }
      override create(@Req() request, context) {
        return super.create(request.body, context);
      }
      @Validation(false) override update(id, @Req() request, context) {
        return super.update(id, request.body, context);
      }
    }
    const { lines, application } = captureLog();
    await start(UsersController, { application });
    expect(lines).toEqual([expect.stringContaining('UsersController.create reads its input itself')]);
  });

  test('responds as its document says under @Returns and @HttpCode', async () => {
    @Resource(UserDto)
    class UsersController extends ResourceController<UserDto> {
      constructor() {
        super(fromArray([ann()]));
      }
      @HttpCode(202) override create(input, context) {
        return super.create(input, context);
      }
      @Returns(NameDto) override view(id, context) {
        return super.view(id, context);
      }
      @Returns(null) override delete(id, context) {
        return super.delete(id, context);
      }
    }
    const { app, get, send } = await start(UsersController);
    const { paths, components }: any = createOpenApiDocument(app, new DocumentBuilder().build());
    const successes = ({ responses }) => Object.keys(responses).filter((status) => status.startsWith('2'));

    expect((await send('POST', '/users', { name: 'Bo' })).status).toBe(202);
    expect(successes(paths['/users'].post)).toEqual(['202']);

    expect((await get('/users/1')).body).toEqual({ data: { name: 'Ann' } });
    const resolve = (schema) => (schema.$ref ? components.schemas[schema.$ref.split('/').pop()] : schema);
    const { schema } = paths['/users/{id}'].get.responses[200].content['application/json'];
    expect(Object.keys(resolve(resolve(schema).properties.data).properties)).toEqual(['name']);

    expect(await send('DELETE', '/users/1')).toMatchObject({ status: 204, text: '' });
    expect(successes(paths['/users/{id}'].delete)).toEqual(['204']);
  });

  test("a view's ETag follows what it adds, and still guards a write", async () => {
    let role = 'first';
    @Resource(UserDto)
    class UsersController extends ResourceController<UserDto> {
      constructor() {
        super(fromArray([ann()]));
      }
      override async view(id, context) {
        return { ...(await super.view(id, context)), role };
      }
    }
    const { get, send } = await start(UsersController);
    const tag = (await get('/users/1')).headers.get('etag')!;
    expect((await get('/users/1', { 'if-none-match': tag })).status).toBe(304);

    role = 'second';
    expect((await get('/users/1', { 'if-none-match': tag })).body.data.role).toBe('second');
    expect((await send('PATCH', '/users/1', { name: 'Bo' }, { 'if-match': tag })).status).toBe(200);
    expect((await send('PATCH', '/users/1', { name: 'Cy' }, { 'if-match': tag })).status).toBe(412);
  });
});
