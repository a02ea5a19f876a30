import type { Rule } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import { addApivalk } from './add-apivalk';
import { entityResource } from './entity/entity-resource';
import { findEntity } from './entity/find-entity';
import { namesOf, pascalCase } from './names';
import { findModel } from './orm/find-model';
import { ormResource } from './orm/orm-resource';
import { createEntity } from './templates/create-entity';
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
    const files = { folder, controller, module, route: many };

    // A second entity of the same name would share the first one's table, and `synchronize` would drop its columns.
    const entity = findEntity(app, names);
    const model = entity ? undefined : findModel(app, names);
    const layer = model
      ? ormResource(app, model, files)
      : entityResource(app, entity ?? createEntity(app, `${folder}/${one}.entity.ts`, pascalCase(one)), files);

    const isNewModule = !app.source(module.path);
    if (isNewModule)
      app.create(module.path, { Module: '@nestjs/common' }, `@Module({})\nexport class ${module.name} {}\n`);
    layer.register();
    app.register(module.path, 'controllers', controller.name, { [controller.name]: controller.path });

    if (!options.skipImport) {
      if (!app.configures('ApivalkModule')) addApivalk(app);
      layer.addDatabase?.();
      if (isNewModule)
        app.register(parentModule(app, module.path), 'imports', module.name, { [module.name]: module.path });
    }
    layer.explain?.();

    if (!options.spec) return;
    if (!layer.createSpec || !isNewModule)
      return app.logger.info('There is no spec, since it would have to guess what your own classes need.');
    layer.createSpec(`${folder}/${given}.controller.${options.specFileSuffix}.ts`);
  });
}
