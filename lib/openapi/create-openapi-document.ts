import type { INestApplication } from '@nestjs/common';
import { SwaggerModule, type OpenAPIObject, type SwaggerDocumentOptions } from '@nestjs/swagger';
import { Authenticators } from '../auth/authenticators';
import { hasProvider } from '../platform/nest/has-provider';
import { DeclarationError } from '../query/errors/errors';
import { Documentation } from './documentation';
import { unusedName } from './schemas/named-schemas';
import { toOpenApi31 } from './to-openapi-31';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']>;

/**
 * Use it in place of `SwaggerModule.createDocument`. It adds the authenticators' security schemes and each route's
 * security requirements, and makes operation ids unique.
 *
 * @example
 * ```ts
 * const document = createOpenApiDocument(app, new DocumentBuilder().setTitle('Shelter').build());
 * SwaggerModule.setup('docs', app, document, swaggerUiOptions());
 * ```
 */
export function createOpenApiDocument(
  app: INestApplication,
  config: Omit<OpenAPIObject, 'paths'>,
  options?: SwaggerDocumentOptions,
): OpenAPIObject {
  const documentation = documentationOf(app);
  const authenticators = app.get(Authenticators).all;
  const isAfter30 = !(config.openapi ?? '3.0').startsWith('3.0');
  const scanned = documentation.during({ authenticators, scopesOnAnyScheme: isAfter30 }, () =>
    SwaggerModule.createDocument(app, config, options),
  );

  const schemes = Object.fromEntries(authenticators.map(({ name, securityScheme }) => [name, securityScheme]));
  const { components } = scanned;
  const securitySchemes = { ...schemes, ...components?.securitySchemes };
  // Swagger's result shares objects with the decorators and with `config`, and those must not change.
  const document = JSON.parse(
    JSON.stringify(
      authenticators.length > 0 ? { ...scanned, components: { ...components, securitySchemes } } : scanned,
    ),
  ) as OpenAPIObject;

  const operations = Object.entries(document.paths).flatMap(([path, item]) =>
    (Object.values(item) as Operation[]).filter(({ responses }) => responses).map((operation) => ({ path, operation })),
  );
  const ids = new Set<string>();
  for (const { path, operation } of operations) {
    operation.operationId &&= unusedName(operation.operationId, ids);
    fitToPath(operation, path);
  }
  if (isAfter30) toOpenApi31(document);
  return document;
}

function documentationOf(app: INestApplication): Documentation {
  // `app.get` of an unknown provider would end the process.
  if (hasProvider(app, Documentation)) return app.get(Documentation);
  throw new DeclarationError('createOpenApiDocument', 'the app has no ApivalkModule', 'Import ApivalkModule.forRoot()');
}

/**
 * Matches the path parameters to the full path. A global prefix, a `RouterModule` or an alias can change that path, so
 * it is known only once the document exists.
 */
function fitToPath(operation: Operation, path: string): void {
  const names: string[] = path.match(/(?<=\{)[^}]+/g) ?? [];
  const listed = (operation.parameters ?? []).filter(
    (item) => !('in' in item) || item.in !== 'path' || names.includes(item.name),
  );
  const missing = names.filter(
    (name) => !listed.some((item) => 'in' in item && item.in === 'path' && item.name === name),
  );
  operation.parameters = [
    ...missing.map((name) => ({ name, in: 'path' as const, required: true, schema: { type: 'string' } })),
    ...listed,
  ];
}
