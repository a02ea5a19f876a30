import type { Rule } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import { createEntityDto } from './entity/create-entity-dto';
import { entitiesOf, findEntity } from './entity/find-entity';
import { GeneratorError } from './generator-error';
import { namesOf } from './names';
import { findModel } from './orm/find-model';
import { createModelDto } from './orm/orm-resource';
import { generator } from './workspace/generator';

export function dto({ name, path, sourceRoot }: { name: string; path?: string; sourceRoot: string }): Rule {
  return generator(sourceRoot, (app) => {
    const names = namesOf(name, path);
    const entity = findEntity(app, names);
    if (entity) return void createEntityDto(app, entity);
    const found = findModel(app, names);
    if (found) return void createModelDto(app, posix.join(app.root, names.folder, names.many), found.model);

    const known = entitiesOf(app).map((other) => other.name);
    const hint = known.length > 0 ? `The app has ${known.join(', ')}.` : 'The app exports no @Entity class.';
    throw new GeneratorError(`There is no entity "${name}". ${hint}`);
  });
}
