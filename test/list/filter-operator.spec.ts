import { Controller, Get, Inject } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { IsInt } from 'class-validator';
import { ApiFilter, FilterOperator, fromArray, List, ListQuery } from 'nestjs-apivalk';
import { create, platforms, useServer } from '../support/serve';

class NumberDto {
  @ApiFilter() @IsInt() id!: number;
}

@FilterOperator({ name: 'about', types: ['integer'], description: 'Roughly this.' })
class AboutOperator {
  constructor(@Inject('tolerance') private readonly tolerance: number) {}

  where(value: number) {
    return { between: [value - this.tolerance, value + this.tolerance] };
  }
}

@Controller()
class NumbersController {
  @Get() list(@List(NumberDto) query: ListQuery<NumberDto>) {
    return fromArray([1, 2, 3, 4, 5].map((id) => ({ id }))).list(query);
  }
}

const setup = {
  controllers: [NumbersController],
  providers: [AboutOperator, { provide: 'tolerance', useFactory: async () => 1 }],
};
const below = { name: 'below', types: ['integer'], where: (value: number) => ({ lt: value }) } as const;

describe.each(platforms)('custom operators on %s', (platform) => {
  const server = useServer(platform, { ...setup, options: { operators: [below] } });

  it('come from providers and from the options', async () => {
    expect((await server.get('/?id[about]=3&id[below]=4')).body.data).toEqual([{ id: 2 }, { id: 3 }]);
  });

  it('have their values checked', async () => {
    expect((await server.get('/?id[about]=x')).body.errors).toMatchObject([{ property: 'id', code: 'invalid_type' }]);
  });

  it('are documented', () => {
    const { parameters } = SwaggerModule.createDocument(server.app, new DocumentBuilder().build()).paths['/']!.get!;
    expect(parameters).toContainEqual(
      expect.objectContaining({
        name: 'id[about]',
        description: expect.stringContaining('Roughly this.'),
        schema: { type: 'integer' },
      }),
    );
  });
});

it('stops the boot when a provider and an option share a name', async () => {
  const options = { operators: [{ ...below, name: 'about' }] };
  await expect(create('express', { ...setup, options })).rejects.toThrow(
    'The operator "about": its name is already taken',
  );
});
