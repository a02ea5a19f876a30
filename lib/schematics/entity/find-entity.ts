import { posix } from 'node:path';
import ts from 'typescript';
import { GeneratorError } from '../generator-error';
import type { Names } from '../names';
import { decoratorsOf, isExported } from '../source/parse';
import type { App, Exported } from '../workspace/app';

export interface Entity extends Exported {
  readonly declaration: ts.ClassDeclaration;
}

export function entitiesIn(file: ts.SourceFile): Entity[] {
  return file.statements
    .filter(ts.isClassDeclaration)
    .filter((declaration) =>
      ['Entity', 'ChildEntity', 'ViewEntity'].some((name) => decoratorsOf(declaration).has(name)),
    )
    .flatMap((declaration) =>
      declaration.name ? { name: declaration.name.text, path: file.fileName, declaration } : [],
    );
}

export function entitiesOf(app: App): Entity[] {
  return app.sourcesWith('Entity').flatMap(entitiesIn);
}

/** `Animal` for `Animal` and for `AnimalEntity`. */
export function stemOf(entity: string): string {
  return entity.replace(/(?<=.)Entity$/, '');
}

/** The entity of a name, in the singular or the plural. Among namesakes, the name's folder decides. */
export function findEntity(app: App, { folder, given, one, many }: Names): Entity | undefined {
  const all = entitiesOf(app);
  const matching = (wanted: string) =>
    all.filter(({ name }) => [name, stemOf(name)].some((form) => form.toLowerCase() === wanted.replaceAll('-', '')));
  const namesakes = [given, one, many].map(matching).find((found) => found.length > 0) ?? [];
  const inFolder = namesakes.filter(({ path }) => path.startsWith(posix.join(app.root, folder, '/')));
  if (namesakes.length > 1 && inFolder.length !== 1) {
    const paths = namesakes.map(({ path }) => path.slice(1)).join(' and ');
    throw new GeneratorError(`"${given}" fits the entities in ${paths}. Put the folder before the name.`);
  }
  const entity = inFolder[0] ?? namesakes[0];
  if (entity && !isExported(entity.declaration))
    throw new GeneratorError(
      `Write "export class ${entity.name}" in ${entity.path.slice(1)}, so that it can be imported.`,
    );
  return entity;
}
