import { Controller, Delete, Get } from '@nestjs/common';
import { ApiField, ApiFilter, List, ListQuery } from 'nestjs-apivalk';
import { whereSql } from 'nestjs-apivalk/sql';
import { platforms, useServer } from '../../support/serve';

class PostDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
}

const table = { dialect: 'sqlite', table: 'post' } as const;

@Controller('posts')
class PostsController {
  @Get() list(@List(PostDto, { lenient: true }) query: ListQuery<PostDto>) {
    return whereSql(query, table);
  }

  @Delete() remove(@List(PostDto, { lenient: true }) query: ListQuery<PostDto>) {
    return whereSql(query, { ...table, statement: 'delete' });
  }
}

describe.each(platforms)('a lenient query on %s', (platform) => {
  const server = useServer(platform, { controllers: [PostsController] });

  it('reads without its bad filter, but never writes without it', async () => {
    expect((await server.get('/posts?id=x')).body).toEqual({ sql: '(1 = 1)', parameters: [] });
    expect((await server.send('DELETE', '/posts?id=7')).body.parameters).toEqual([7]);
    expect(await server.send('DELETE', '/posts?id=x')).toMatchObject({
      status: 422,
      body: { errors: [{ property: 'id' }] },
    });
  });
});
