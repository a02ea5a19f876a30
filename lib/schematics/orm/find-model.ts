import { posix } from 'node:path';
import { drizzleOf } from '../drizzle/drizzle-of';
import { GeneratorError } from '../generator-error';
import type { Names } from '../names';
import { prismaOf } from '../prisma/prisma-of';
import type { App } from '../workspace/app';
import type { Model, Orm } from './orm';

export interface FoundModel {
  readonly orm: Orm;
  readonly model: Model;
}

/**
 * The Prisma model or Drizzle table of a name, in the singular or the plural. It gives nothing where TypeORM is to serve
 * the name: in an app that has TypeORM too, or no ORM. Other apps must have the model.
 */
export function findModel(app: App, { folder, given, one, many }: Names): FoundModel | undefined {
  const orms = [prismaOf(app), drizzleOf(app)].filter((orm) => !!orm);
  const all = orms.flatMap((orm) => orm.models.map((model) => ({ orm, model })));
  const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, '');
  const matches = (['name', 'stem', 'table'] as const).flatMap((key) =>
    [given, one, many].map((wanted) => all.filter(({ model }) => plain(model[key]) === plain(wanted))),
  );
  const namesakes = matches.find((found) => found.length > 0) ?? [];
  const inFolder = namesakes.filter(({ model }) => model.path?.startsWith(posix.join(app.root, folder, '/')));
  if (namesakes.length === 1) return namesakes[0];
  if (inFolder.length === 1) return inFolder[0];
  if (namesakes.length > 1) {
    const described = namesakes.map(
      ({ orm, model }) => `the ${orm.noun} ${model.name}${model.path ? ` in ${model.path.slice(1)}` : ''}`,
    );
    const fix = namesakes.every(({ model }) => model.path) ? 'Put the folder before the name' : 'Rename one of them';
    throw new GeneratorError(`"${given}" fits ${described.join(' and ')}. ${fix}.`);
  }

  if (orms.length === 0 || usesTypeOrm(app)) return undefined;
  const known = all.map(({ model }) => model.name).join(', ');
  const hint = known
    ? `The app has ${known}. Add it to your schema first.`
    : orms.map((orm) => orm.hint ?? 'The schema has none yet.').join(' ');
  const noun = orms.map((orm) => orm.noun).join(' or ');
  throw new GeneratorError(`There is no ${noun} "${given}". ${hint}`);
}

function usesTypeOrm(app: App): boolean {
  return app.manifest.has('typeorm') || app.manifest.has('@nestjs/typeorm');
}
