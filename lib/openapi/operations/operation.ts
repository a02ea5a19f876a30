import type { Schema, Syntax } from '../../syntaxes/syntax';

export interface Parameter {
  readonly name: string;
  readonly in: 'path' | 'query' | 'header';
  readonly required: boolean;
  readonly schema: Schema;
  readonly description?: string | undefined;
  readonly style?: 'form' | 'deepObject';
  readonly explode?: boolean;
  /** The field or relation that `swaggerUiOptions` folds it under. */
  readonly 'x-group'?: string | undefined;
}

export type Headers = Readonly<Record<string, { readonly description: string; readonly schema: Schema }>>;

export interface Answer {
  readonly status: number | 'default';
  readonly description: string;
  readonly schema?: Schema | undefined;
  /** @default 'application/json' */
  readonly mediaType?: string | readonly string[];
  readonly headers?: Headers | undefined;
}

/** An error response. It has the app's error body, unless a syntax defines its own. */
export interface Failure extends Pick<Answer, 'status' | 'description' | 'headers'> {
  readonly syntax?: Syntax | undefined;
}

/** What one feature adds to a route's documentation. */
export interface OperationPart {
  readonly summary?: string;
  readonly description?: string | undefined;
  readonly parameters?: readonly Parameter[];
  readonly body?: { readonly schema: Schema; readonly required: boolean; readonly mediaTypes?: string[] } | undefined;
  readonly answers?: readonly Answer[];
  readonly failures?: readonly Failure[];
  /** The headers that every response has. */
  readonly headers?: Headers;
  readonly security?: readonly Record<string, readonly string[]>[] | undefined;
}

/** All parts merged, with `failures` converted to responses in `answers`. */
export type Operation = Omit<OperationPart, 'failures'> & Required<Pick<OperationPart, 'parameters' | 'answers'>>;
