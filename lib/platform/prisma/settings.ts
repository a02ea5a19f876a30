import type { Internals } from './client';

// A client has no public way to tell what it was generated from or constructed with.

interface Configured {
  readonly _clientVersion?: unknown;
  readonly _engine?: { readonly name?: unknown };
  readonly _engineConfig?: {
    readonly inlineSchema?: unknown;
    readonly adapter?: { readonly options?: { readonly schema?: string } };
    readonly transactionOptions?: { readonly timeout?: number; readonly maxWait?: number };
  };
}

/** Each is absent where the installed Prisma does not tell it. */
export interface Settings {
  readonly schemaText: string | undefined;
  /** Whether queries go to the Rust engine or to Accelerate, and not straight to a driver adapter. */
  readonly hasOtherEngine: boolean | undefined;
  /** The `schema` option of a PostgreSQL adapter, or Prisma's default for it. */
  readonly databaseSchema: string | undefined;
  readonly timeout: number | undefined;
  readonly maxWait: number | undefined;
  readonly isVersion6: boolean;
}

export function settingsOf(client: Internals): Settings {
  const { _engineConfig: config, _engine: engine, _clientVersion: version } = client._originalClient as Configured;
  const { inlineSchema, adapter, transactionOptions } = config ?? {};
  return {
    schemaText: typeof inlineSchema === 'string' && inlineSchema !== '' ? inlineSchema : undefined,
    hasOtherEngine: config && 'adapter' in config ? !adapter || engine?.name === 'LibraryEngine' : undefined,
    databaseSchema: adapter && 'options' in adapter ? (adapter.options?.schema ?? 'public') : undefined,
    timeout: transactionOptions?.timeout,
    maxWait: transactionOptions?.maxWait,
    isVersion6: String(version).startsWith('6.'),
  };
}
