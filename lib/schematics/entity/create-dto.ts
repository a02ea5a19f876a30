import { posix } from 'node:path';
import ts from 'typescript';
import { kebabCase } from '../names';
import { isExported } from '../source/parse';
import type { App, Imports } from '../workspace/app';
import { columnField, type Member } from './column-field';
import { stemOf, type Entity, type Exported } from './find-entity';
import { readColumns, type Column } from './read-columns';

/** Writes an entity's DTO beside it, or in `dto/` for one in `entities/`, and names each property that it leaves out. */
export function createDto(app: App, entity: Entity): Exported {
  const stem = stemOf(entity.name);
  const folder = posix.dirname(entity.path).replace(/\/entities$/, '/dto');
  const dto = { name: `${stem}Dto`, path: `${folder}/${kebabCase(stem)}.dto.ts` };

  const members = readColumns(app, entity.declaration).flatMap((column) => {
    const member = column.target ? relation(app, column, dto) : columnField(app, column);
    if ('lines' in member) return member;
    app.logger.warn(`Left out ${entity.name}.${column.path.join('.')}: ${member.leftOut}.`);
    return [];
  });

  const body = members.map(({ lines }) => lines.map((line) => `  ${line}\n`).join('')).join('\n');
  const imports = members.flatMap((member) => Object.entries(member.imports)).filter(([, from]) => from !== dto.path);
  const sorted: Imports = Object.fromEntries(
    imports.sort(([a, x], [b, y]) => x.localeCompare(y) || a.localeCompare(b)),
  );
  const head = body.includes('Related<') ? ["import type { Related } from 'nestjs-apivalk';"] : [];
  app.create(dto.path, sorted, `export class ${dto.name} {\n${body}}\n`, head);
  return dto;
}

/** The app's DTO for an entity: the class of the expected name, in a file that uses our decorators. */
export function findDto(app: App, entity: { readonly name: string }): Exported | undefined {
  const name = `${stemOf(entity.name)}Dto`;
  const files = app
    .sourcesWith(name)
    .filter(({ text }) => text.includes('nestjs-apivalk'))
    .filter(({ statements }) =>
      statements.some((node) => ts.isClassDeclaration(node) && node.name?.text === name && isExported(node)),
    );
  return files.length === 1 ? { name, path: files[0]!.fileName } : undefined;
}

function relation(app: App, { path, decorator, target }: Column, own: Exported): Member {
  if (path.length > 1) return { leftOut: 'it is a relation in an embedded class' };
  const name = `${stemOf(target!)}Dto`;
  const dto = name === own.name ? own : findDto(app, { name: target! });
  if (!dto) return { leftOut: `there is no ${name} to relate it to` };
  const lines = decorator.endsWith('Many')
    ? [`@ApiRelation(() => [${name}])`, `${path[0]}?: ${name}[];`]
    : [`@ApiRelation(() => ${name})`, `${path[0]}?: Related<${name}>;`];
  const how = decorator === 'OneToMany' ? "{ write: 'nested' } or { write: 'link' }" : "{ write: 'link' }";
  return {
    lines: [`// To let clients write it, add ${how}.`, ...lines],
    imports: { ApiRelation: 'nestjs-apivalk', [name]: dto.path },
  };
}
