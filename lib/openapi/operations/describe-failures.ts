import type { Schema } from '../../syntaxes/syntax';
import type { Answer, Failure } from './operation';

export const invalid: Failure = { status: 422, description: 'The request is invalid.' };

export const otherwise: Failure = { status: 'default', description: 'Any other error.' };

const issue = { property: 'age', message: 'age must be an integer', code: 'invalid_type' };

/** Merges the failures into one response for each final status. `usual` is the app's error body. */
export function describeFailures(failures: readonly Failure[], usual: Pick<Answer, 'schema' | 'mediaType'>): Answer[] {
  const answers = failures.map(({ syntax, ...failure }): Answer => {
    const { status, description: message } = failure;
    const example = { status: status === 'default' ? 404 : status, message, issues: status === 422 ? [issue] : [] };
    const own = syntax?.error?.(example);
    const body = own?.body === undefined ? usual : { schema: schemaLike(own.body) };
    return { ...failure, ...body, status: status === 'default' ? status : (own?.status ?? status) };
  });

  return [...new Set(answers.map(({ status }) => status))].map((status) => {
    const alike = answers.filter((answer) => answer.status === status);
    const bodies = [...new Map(alike.map(({ schema }) => [JSON.stringify(schema), schema])).values()];
    return {
      ...alike[0]!,
      description: [...new Set(alike.map(({ description }) => description))].join(' '),
      schema: bodies.length > 1 ? { anyOf: bodies } : bodies[0],
    };
  });
}

/** A syntax has no schema for its error body, so the schema is inferred from an example. */
function schemaLike(example: unknown): Schema {
  if (example == null) return {};
  if (Array.isArray(example)) return { type: 'array', items: schemaLike(example[0]) };
  if (typeof example !== 'object') return { type: typeof example };
  if (issue.property in example) return { type: 'object', additionalProperties: schemaLike(Object.values(example)[0]) };
  const properties = Object.entries(example).map(([name, value]) => [name, schemaLike(value)] as const);
  return { type: 'object', properties: Object.fromEntries(properties) };
}
