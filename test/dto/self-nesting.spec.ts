import { Type } from 'class-transformer';
import { IsOptional, ValidateNested } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  createOpenApiDocument,
  fromArray,
  Public,
  Resource,
  ResourceController,
} from 'nestjs-apivalk';
import { useServer } from '../support/serve';

class StepDto {
  @ApiFilter() name!: string;
  @ApiField({ hidden: true }) secret?: string;
  @ApiField() @IsOptional() @ValidateNested() @Type(() => StepDto) next?: StepDto;
}

class RouteDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @ValidateNested() @Type(() => StepDto) start!: StepDto;
}

const rows = [{ id: 1, start: { name: 'A', next: { name: 'B', secret: 'hidden' } } }];

@Public()
@Resource(RouteDto)
class RoutesController extends ResourceController<RouteDto> {
  constructor() {
    super(fromArray(rows));
  }
}

describe('a nested DTO that holds itself', () => {
  const server = useServer('express', { controllers: [RoutesController] });

  it('is listed, without its hidden fields at any depth', async () => {
    const { body } = await server.get('/routes?start.name=A');
    expect(body.data).toEqual([{ id: 1, start: { name: 'A', next: { name: 'B' } } }]);
  });

  it('is validated and written at any depth', async () => {
    const start = { name: 'C', next: { name: 'D', next: { name: 'E' } } };
    expect((await server.send('POST', '/routes', { start })).body.data).toEqual({ id: 2, start });
    const refused = await server.send('POST', '/routes', { start: { name: 'C', next: { name: 1 } } });
    expect(refused.body.errors).toMatchObject([{ property: 'start.next.name' }]);
  });

  it('is documented', () => {
    expect(Object.keys(createOpenApiDocument(server.app, { openapi: '3.0.0', info: {} } as any).paths)).toContain(
      '/routes',
    );
  });
});
