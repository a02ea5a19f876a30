import ts from 'typescript';
import { createDto, findDto } from '../dto/create-dto';
import type { Field } from '../dto/property';
import { GeneratorError } from '../generator-error';
import type { ResourceFiles, ResourceLayer } from '../resource-layer';
import { findAll, mentions } from '../source/parse';
import { createController } from '../templates/create-controller';
import { createMockedSpec } from '../templates/create-mocked-spec';
import { quote } from '../templates/quote';
import type { App, Exported } from '../workspace/app';
import { clientModule } from './client-module';
import { dtoPropertiesOf, softDeleteOf } from './conventions';
import type { FoundModel } from './find-model';
import type { Model } from './orm';

export function createModelDto(app: App, folder: string, model: Model): Exported {
  return createDto(app, folder, { name: model.name, stem: model.stem, properties: dtoPropertiesOf(model) });
}

/** Writes the DTO and the controller of a resource on a Prisma model or a Drizzle table. */
export function ormResource(app: App, { orm, model }: FoundModel, files: ResourceFiles): ResourceLayer {
  const { folder, controller, module, route } = files;
  const fields = dtoPropertiesOf(model).filter((property) => property.kind === 'field');
  const existing = findDto(app, model.stem);
  if (!existing) checkId(model, fields);

  const client = orm.client();
  const dto = existing ?? createModelDto(app, folder, model);
  const { operations, note } = operationsOf(app, model, dto);
  if (note) app.logger.warn(note);
  const softDelete = softDeleteOf(model);
  if (softDelete) app.logger.info(`The source has softDelete: ${softDelete}, which hides the rows that are so marked.`);
  const { text, imports } = model.sourceArguments(client.expression);
  createController(app, controller, {
    dto,
    route,
    note,
    options: operations && `operations: [${operations.map(quote).join(', ')}]`,
    parameter: client.parameter,
    source: `${orm.source.name}(${text}${softDelete ? `, { softDelete: ${softDelete} }` : ''})`,
    imports: { [orm.source.name]: orm.source.from, ...client.imports, ...imports },
    typeImports: client.typeImports,
  });

  return {
    register() {
      const provider = clientModule(app, client);
      if (provider && provider.path !== module.path)
        app.register(module.path, 'imports', provider.name, { [provider.name]: provider.path });
    },
    createSpec: existing
      ? undefined
      : (path) =>
          createMockedSpec(app, path, {
            controller,
            route,
            source: orm.source,
            needsProvider: client.parameter !== '',
            imports: { ...client.imports, ...imports },
            fields: fields.filter(({ type }) => type),
            writes: !model.isView,
          }),
  };
}

function checkId({ name }: Model, fields: readonly Field[]): void {
  const ids = fields.filter(({ id }) => id);
  const problem = ids.length === 0 ? 'has no primary key' : 'has a key that no field type is sure to fit';
  if (ids.length === 0 || ids.some(({ type }) => !type))
    throw new GeneratorError(
      `${name} ${problem}. Run the dto generator, give the DTO a field with id: true, and then run this one again.`,
    );
}

/** Leaves out the operations that could never succeed. */
function operationsOf(app: App, model: Model, dto: Exported) {
  if (model.isView) return { operations: ['list', 'view'] };
  const classes = findAll(app.source(dto.path)!, ts.isClassDeclaration);
  // A base class may have any field.
  if (classes.some(({ name, heritageClauses }) => name?.text === dto.name && heritageClauses)) return {};
  const missing = model
    .properties()
    .filter((property) => property.kind === 'field')
    .filter(({ nullable, hasDefault, readOnly }) => !nullable && !hasDefault && !readOnly)
    .map(({ path }) => path[0]!)
    .filter((name) => !classes.some((declaration) => mentions(declaration, name)));
  if (missing.length === 0) return {};
  const note = `There is no create, since a new row needs ${missing.join(' and ')}, which ${dto.name} lacks.`;
  return { operations: ['list', 'view', 'update', 'delete'], note };
}
