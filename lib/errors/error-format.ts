import { STATUS_CODES } from 'node:http';
import { DeclarationError } from '../query/errors/errors';
import type { ErrorDescription, ErrorHandlingOptions, ErrorSetting } from './error.options';

export interface ErrorFormat {
  readonly mediaType: string;
  /** Valid in OpenAPI 3.0 and 3.1. */
  readonly schema: Record<string, unknown>;
  body(error: ErrorDescription, path: string): object;
}

const text = { type: 'string' };
const errors = {
  type: 'array',
  description: 'The errors of the request, if it failed validation.',
  items: {
    type: 'object',
    required: ['property', 'message', 'code'],
    properties: { property: text, message: text, code: text },
  },
};

const formats: Record<NonNullable<ErrorHandlingOptions['format']>, ErrorFormat> = {
  default: {
    mediaType: 'application/json',
    schema: {
      type: 'object',
      required: ['status', 'message'],
      properties: { status: { type: 'string', enum: ['error'] }, message: text, errors },
    },
    body: (error) => extend({ status: 'error', message: error.message }, error),
  },
  problem: {
    mediaType: 'application/problem+json',
    schema: {
      type: 'object',
      required: ['type', 'title', 'status', 'detail', 'instance'],
      properties: { type: text, title: text, status: { type: 'integer' }, detail: text, instance: text, errors },
    },
    body(error, instance) {
      const { status, message: detail, details } = error;
      const { type = 'about:blank', title = STATUS_CODES[status] ?? 'Error' } = details;
      return extend({ type, title, status, detail, instance }, error);
    },
  },
};

function extend(members: object, { issues, details }: ErrorDescription): object {
  const further = Object.entries(details).filter(([key]) => !Object.hasOwn(members, key));
  return { ...members, ...Object.fromEntries(further), ...(issues.length > 0 && { errors: issues }) };
}

/** The media type, schema and body of errors under the module's `errors` option. */
export function errorFormat(setting: ErrorSetting = {}): ErrorFormat {
  const {
    format = 'default',
    render,
    schema,
  }: ErrorHandlingOptions = typeof setting === 'string' ? { format: setting } : setting;
  if (!Object.hasOwn(formats, format)) {
    throw new DeclarationError('ApivalkModule', `the error format is "${format}"`, "Use 'default' or 'problem'");
  }
  return { ...formats[format], schema: schema ?? (render ? { type: 'object' } : formats[format].schema) };
}
