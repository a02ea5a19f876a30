import * as common from '@nestjs/common';
import type { Issue } from '../../query/errors/errors';

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

interface SchemaPipe {
  exceptionFactory: (issues: readonly SchemaIssue[]) => unknown;
  transform: (value: unknown, metadata: common.ArgumentMetadata) => Promise<unknown>;
}

const failures = new WeakMap<object, { issues: readonly SchemaIssue[]; parameter?: common.ArgumentMetadata }>();
const watched = new WeakSet<object>();

/**
 * Remembers the issues behind each exception of Nest 12's `StandardSchemaValidationPipe`. The exception itself holds
 * only strings, in which the path cannot be separated from the message. Any other pipe is left alone.
 */
export function keepSchemaIssues(candidate: unknown): void {
  const type = (common as Partial<typeof common>).StandardSchemaValidationPipe;
  if (!type || !(candidate instanceof type) || watched.has(candidate)) return;
  watched.add(candidate);

  const pipe = candidate as unknown as SchemaPipe;
  const { exceptionFactory, transform } = pipe;
  pipe.exceptionFactory = (issues) => {
    const exception = exceptionFactory.call(pipe, issues);
    if (exception instanceof common.HttpException) failures.set(exception, { issues });
    return exception;
  };
  pipe.transform = (value, parameter) => {
    const result = transform.call(pipe, value, parameter);
    if (!parameter.schema) return result;
    return result.catch((exception: object) => {
      const failure = failures.get(exception);
      if (failure) failure.parameter = parameter;
      throw exception as Error;
    });
  };
}

/** The issues of an exception from a watched pipe, each with its path in the request. */
export function schemaIssuesOf(exception: object): Issue[] {
  const { issues = [], parameter } = failures.get(exception) ?? {};
  const prefix = typeof parameter?.data === 'string' ? [parameter.data] : [];
  return issues.map(({ message, path = [] }) => {
    const names = [...prefix, ...path.map((part) => String(typeof part === 'object' ? part.key : part))];
    return { property: names.join('.') || (parameter?.type ?? 'body'), message, code: 'invalid_value' };
  });
}
