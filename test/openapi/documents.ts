import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { validate } from '@readme/openapi-parser';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { createOpenApiDocument } from 'nestjs-apivalk';
import { create, type Setup } from '../support/serve';

export const versions = ['3.0.0', '3.1.0'];

export const config = (version = '3.0.0') =>
  new DocumentBuilder().setTitle('Test').setVersion('1').setOpenAPIVersion(version).build();

/** The ordinary Swagger document, made before the app starts. */
export async function plainDocument(setup: Setup): Promise<any> {
  return checked(SwaggerModule.createDocument(await create('express', setup), config()));
}

export async function fullDocument(setup: Setup, version?: string): Promise<any> {
  return checked(createOpenApiDocument(await create('express', setup), config(version)));
}

async function checked(document: object) {
  const json = JSON.stringify(document);
  expect(await validate(JSON.parse(json))).toMatchObject({ valid: true });
  return JSON.parse(json);
}

export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

export const parametersOf = (operation: any): Record<string, any> =>
  Object.fromEntries(operation.parameters.map((parameter: any) => [parameter.name, parameter]));

export const jsonOf = (holder: any) => holder.content['application/json'].schema;

/** What is wrong with a value under one of a document's schemas. */
export function faultsOf(document: any, schema: object, value: unknown): string[] {
  const ajv = new (document.openapi.startsWith('3.0') ? Ajv : Ajv2020)({ strict: false, logger: false });
  addFormats(ajv);
  ajv.validate({ allOf: [schema], components: document.components }, value);
  return (ajv.errors ?? []).map(({ instancePath, message }) => `${instancePath} ${message}`);
}

/** Checks that an operation lists a real answer's status, media type, body and headers. */
export function expectDocumented(
  document: any,
  operation: any,
  answer: { status: number; headers: Headers; body: unknown },
) {
  const response = operation.responses[answer.status];
  expect(Object.keys(operation.responses)).toContain(String(answer.status));
  const listed = Object.keys(response.headers).map((name) => name.toLowerCase());
  const ours = /^(link|location|content-language|x-ratelimit-.*|retry-after|www-authenticate)$/;
  expect(listed).toEqual(expect.arrayContaining([...answer.headers.keys()].filter((name) => ours.test(name))));
  if (answer.body === undefined) return expect(response.content).toBeUndefined();
  const { schema } = response.content[answer.headers.get('content-type')!.split(';')[0]!];
  expect(faultsOf(document, schema, answer.body)).toEqual([]);
}
