import ts from 'typescript';
import { kebabCase } from '../names';
import { isExported } from '../source/parse';
import type { App, Exported, Imports } from '../workspace/app';
import { fieldMember, type Member } from './field-member';
import type { Property, Relation } from './property';

/** An entity, a model or a table. */
export interface DtoOrigin {
  readonly name: string;
  /** The DTO's name, without `Dto`. */
  readonly stem: string;
  readonly properties: readonly Property[];
}

/** Writes a DTO into a folder, and names each property that it leaves out. */
export function createDto(app: App, folder: string, { name, stem, properties }: DtoOrigin): Exported {
  const dto = { name: `${stem}Dto`, path: `${folder}/${kebabCase(stem)}.dto.ts` };

  const members = properties.flatMap((property) => {
    const member = memberOf(app, property, dto);
    if ('lines' in member) return member;
    app.logger.warn(`Left out ${name}.${property.path.join('.')}: ${member.leftOut}.`);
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

/** The app's DTO of a stem: the class of the expected name, in a file that uses our decorators. */
export function findDto(app: App, stem: string): Exported | undefined {
  const name = `${stem}Dto`;
  const files = app
    .sourcesWith(name)
    .filter(({ text }) => text.includes('nestjs-apivalk'))
    .filter(({ statements }) =>
      statements.some((node) => ts.isClassDeclaration(node) && node.name?.text === name && isExported(node)),
    );
  return files.length === 1 ? { name, path: files[0]!.fileName } : undefined;
}

function memberOf(app: App, property: Property, own: Exported): Member {
  if (property.kind === 'left-out') return { leftOut: property.reason };
  return property.kind === 'field' ? fieldMember(property) : relationMember(app, property, own);
}

function relationMember(app: App, { path, stem, cardinality }: Relation, own: Exported): Member {
  if (path.length > 1) return { leftOut: 'it is a relation in an embedded class' };
  const name = `${stem}Dto`;
  const dto = name === own.name ? own : findDto(app, stem);
  if (!dto) return { leftOut: `there is no ${name} to relate it to` };
  const lines =
    cardinality === 'to-one'
      ? [`@ApiRelation(() => ${name})`, `${path[0]}?: Related<${name}>;`]
      : [`@ApiRelation(() => [${name}])`, `${path[0]}?: ${name}[];`];
  const how = cardinality === 'one-to-many' ? "{ write: 'nested' } or { write: 'link' }" : "{ write: 'link' }";
  return {
    lines: [`// To let clients write it, add ${how}.`, ...lines],
    imports: { ApiRelation: 'nestjs-apivalk', [name]: dto.path },
  };
}
