import type { Rule } from '@angular-devkit/schematics';
import { createDto } from './entity/create-dto';
import { entitiesOf, findEntity } from './entity/find-entity';
import { GeneratorError } from './generator-error';
import { namesOf } from './names';
import { generator } from './workspace/generator';

export function dto({ name, path, sourceRoot }: { name: string; path?: string; sourceRoot: string }): Rule {
  return generator(sourceRoot, (app) => {
    const entity = findEntity(app, namesOf(name, path));
    if (!entity) {
      const known = entitiesOf(app).map((other) => other.name);
      const hint = known.length > 0 ? `The app has ${known.join(', ')}.` : 'The app exports no @Entity class.';
      throw new GeneratorError(`There is no entity "${name}". ${hint}`);
    }
    createDto(app, entity);
  });
}
