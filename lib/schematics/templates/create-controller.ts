import type { Exported } from '../entity/find-entity';
import type { App } from '../workspace/app';

interface Parts {
  readonly entity: Exported;
  readonly dto: Exported;
  readonly route: string;
}

export function createController(app: App, { name, path }: Exported, { entity, dto, route }: Parts): void {
  app.create(
    path,
    {
      InjectRepository: '@nestjs/typeorm',
      Resource: 'nestjs-apivalk',
      ResourceController: 'nestjs-apivalk',
      fromTypeOrm: 'nestjs-apivalk/typeorm',
      Repository: 'typeorm',
      [dto.name]: dto.path,
      [entity.name]: entity.path,
    },
    `// Anyone can call these routes. Add @Authorize(), or @Public() if that is meant.
@Resource(${dto.name}, { path: '${route}' })
export class ${name} extends ResourceController<${dto.name}> {
  constructor(@InjectRepository(${entity.name}) repository: Repository<${entity.name}>) {
    super(fromTypeOrm(repository));
  }
}
`,
  );
}
