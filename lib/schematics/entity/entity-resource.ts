import { addDatabase, explainNewEntity, memoryDatabase } from '../add-database';
import { findDto } from '../dto/create-dto';
import type { ResourceFiles, ResourceLayer } from '../resource-layer';
import { createController } from '../templates/create-controller';
import { createSpec } from '../templates/create-spec';
import type { App } from '../workspace/app';
import { createEntityDto } from './create-entity-dto';
import { stemOf, type Entity } from './find-entity';

/** Writes the DTO and the controller of a resource on a TypeORM entity. */
export function entityResource(app: App, entity: Entity, { controller, module, route }: ResourceFiles): ResourceLayer {
  const isNew = app.changed.has(entity.path);
  const dto = findDto(app, stemOf(entity.name)) ?? createEntityDto(app, entity);
  createController(app, controller, {
    dto,
    route,
    parameter: `@InjectRepository(${entity.name}) repository: Repository<${entity.name}>`,
    source: 'fromTypeOrm(repository)',
    imports: {
      InjectRepository: '@nestjs/typeorm',
      fromTypeOrm: 'nestjs-apivalk/typeorm',
      Repository: 'typeorm',
      [entity.name]: entity.path,
    },
  });

  const writeSpec = (path: string) =>
    createSpec(app, path, {
      subject: controller.name,
      module,
      route,
      database: memoryDatabase(app, 'devDependencies'),
    });
  return {
    register() {
      const repository = { TypeOrmModule: '@nestjs/typeorm', [entity.name]: entity.path };
      app.register(module.path, 'imports', `TypeOrmModule.forFeature([${entity.name}])`, repository);
      const { nestRange } = app.manifest;
      const typeorm = nestRange === '^11' ? '^0.3.20' : '^1';
      app.manifest.add('dependencies', { '@nestjs/typeorm': nestRange, typeorm });
    },
    addDatabase: () => addDatabase(app),
    ...(isNew && { explain: () => explainNewEntity(app, entity.name) }),
    createSpec: isNew && app.changed.has(dto.path) ? writeSpec : undefined,
  };
}
