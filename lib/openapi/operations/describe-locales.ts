import type { OperationPart } from './operation';

export function describeLocales(supported: readonly string[]): OperationPart {
  const schema = { type: 'string', enum: supported };
  const description = `The default is \`${supported[0]}\`.`;
  return {
    parameters:
      supported.length > 1 ? [{ name: 'Accept-Language', in: 'header', required: false, description, schema }] : [],
    headers: { 'Content-Language': { description: 'The locale of the response.', schema } },
  };
}
