import type { Rule } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import { addApivalk } from './add-apivalk';
import { addDatabase, explainNewEntity, memoryDatabase } from './add-database';
import { createDto, findDto } from './entity/create-dto';
import { findEntity } from './entity/find-entity';
import { namesOf, pascalCase } from './names';
import { createController } from './templates/create-controller';
import { createEntity } from './templates/create-entity';
import { createSpec } from './templates/create-spec';
import { parentModule } from './workspace/find-module';
import { generator } from './workspace/generator';

interface Options {
  readonly name: string;
  readonly path?: string;
  readonly sourceRoot: string;
  readonly flat: boolean;
  readonly spec: boolean;
  readonly specFileSuffix: string;
  readonly skipImport: boolean;
}

export function resource(options: Options): Rule {
  return generator(options.sourceRoot, (app) => {
    const names = namesOf(options.name, options.path);
    const { given, one, many } = names;
    const folder = posix.join(app.root, names.folder, options.flat ? '' : given);
    const named = (role: string) => ({ name: pascalCase(`${given}-${role}`), path: `${folder}/${given}.${role}.ts` });
    const [controller, module] = [named('controller'), named('module')];

    // A second entity of the same name would share the first one's table, and `synchronize` would drop its columns.
    const existing = findEntity(app, names);
    const entity = existing ?? createEntity(app, `${folder}/${one}.entity.ts`, pascalCase(one));
    const dto = findDto(app, entity) ?? createDto(app, entity);
    createController(app, controller, { entity, dto, route: many });

    const isNewModule = !app.source(module.path);
    if (isNewModule)
      app.create(module.path, { Module: '@nestjs/common' }, `@Module({})\nexport class ${module.name} {}\n`);
    const repository = { TypeOrmModule: '@nestjs/typeorm', [entity.name]: entity.path };
    app.register(module.path, 'imports', `TypeOrmModule.forFeature([${entity.name}])`, repository);
    app.register(module.path, 'controllers', controller.name, { [controller.name]: controller.path });

    const { nestRange } = app.manifest;
    app.manifest.add('dependencies', { '@nestjs/typeorm': nestRange, typeorm: nestRange === '^11' ? '^0.3.20' : '^1' });
    if (!options.skipImport) {
      if (!app.configures('ApivalkModule')) addApivalk(app);
      addDatabase(app);
      if (isNewModule)
        app.register(parentModule(app, module.path), 'imports', module.name, { [module.name]: module.path });
    }
    if (!existing) explainNewEntity(app, entity.name);

    if (!options.spec) return;
    if (existing || !isNewModule || !app.changed.has(dto.path))
      return app.logger.info('There is no spec, since it would have to guess what your own classes need.');
    const database = memoryDatabase(app, 'devDependencies');
    const path = `${folder}/${given}.controller.${options.specFileSuffix}.ts`;
    createSpec(app, path, { subject: controller.name, module, route: many, database });
  });
}
