import ts from 'typescript';
import { callsOf } from './source/parse';
import { quote } from './templates/quote';
import type { App } from './workspace/app';
import { rootModule } from './workspace/find-module';

/** Adds whichever of the peers, the module and Swagger UI the app lacks. */
export function addApivalk(app: App): void {
  app.manifest.add('dependencies', {
    '@nestjs/swagger': app.manifest.nestRange,
    '@nestjs/throttler': '^6.8',
    'class-transformer': '^0.5',
    'class-validator': '^0.15',
    ...(app.manifest.has('@nestjs/platform-fastify') && { '@fastify/static': '^10' }),
  });
  if (!app.configures('ApivalkModule'))
    app.register(rootModule(app), 'imports', 'ApivalkModule.forRoot({ prepare: true })', {
      ApivalkModule: 'nestjs-apivalk',
    });
  addSwagger(app);
}

function addSwagger(app: App): void {
  const calls = (callee: RegExp) => app.sourcesWith('SwaggerModule').some((file) => callsOf(file, callee).length > 0);
  if (calls(/^SwaggerModule\.createDocument$/))
    return app.logger.warn('Replace SwaggerModule.createDocument with createOpenApiDocument, for security schemes.');
  if (calls(/^SwaggerModule\.setup$/)) return;

  const main = app.source(`${app.appFolder()}/main.ts`);
  const place = main && beforeListening(main);
  const setup = (name: string, config: string) =>
    `SwaggerModule.setup('docs', ${name}, createOpenApiDocument(${name}, ${config}), swaggerUiOptions());`;
  const builder = `new DocumentBuilder().setTitle(${quote(app.manifest.name ?? 'API')}).setOpenAPIVersion('3.1.0').build()`;
  if (!place) return app.logger.warn(`For Swagger UI, add this before the app listens: ${setup('app', builder)}`);

  const module = rootModule(app);
  const isShared = module && module !== main.fileName && exportConfig(app, module, builder);
  const { text, fileName } = main;
  const { name, statement } = place;
  const at = statement.pos + text.slice(statement.pos, statement.getStart()).indexOf('\n') + 1;
  const indent = /[ \t]*$/.exec(text.slice(0, statement.getStart()))![0];
  const imports = {
    SwaggerModule: '@nestjs/swagger',
    createOpenApiDocument: 'nestjs-apivalk',
    swaggerUiOptions: 'nestjs-apivalk',
    ...(isShared ? { openApiConfig: module } : { DocumentBuilder: '@nestjs/swagger' }),
  };
  const line = `${indent}${setup(name, isShared ? 'openApiConfig' : builder)}\n`;
  app.update(fileName, imports, text.slice(0, at) + line + text.slice(at));
}

/** The `apivalk` command looks for the document's settings in the root module's file. */
function exportConfig(app: App, module: string, builder: string): boolean {
  const text = app.read(module)!;
  if (/^export const openApiConfig\b/m.test(text)) return true;
  if (app.sourcesWith('openApiConfig').length > 0) return false;
  app.update(module, { DocumentBuilder: '@nestjs/swagger' }, `${text}\nexport const openApiConfig = ${builder};\n`);
  return true;
}

/** The document is made as late as possible, so that it has the global prefix and versions. */
function beforeListening(main: ts.SourceFile): { name: string; statement: ts.Statement } | undefined {
  const [create] = callsOf(main, /^NestFactory\.create$/);
  const variable = create?.parent.parent;
  if (!variable || !ts.isVariableDeclaration(variable)) return undefined;
  const name = variable.name.getText();
  const block = variable.parent.parent.parent;
  if (!ts.isBlock(block) && !ts.isSourceFile(block)) return undefined;
  const starts = new RegExp(`^${name.replace(/\W/g, '\\$&')}\\.(listen|init)$`);
  const statement = block.statements.find((candidate) => callsOf(candidate, starts).length > 0);
  return statement && { name, statement };
}
