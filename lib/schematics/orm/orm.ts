import type { Property } from '../dto/property';
import type { Imports } from '../workspace/app';
import type { Client } from './find-client';

/** Prisma or Drizzle, as one app uses it. */
export interface Orm {
  /** What it calls a model, as in `Prisma model`. */
  readonly noun: string;
  /** Our function that makes a source, and its entry point. */
  readonly source: { readonly name: string; readonly from: string };
  readonly models: readonly Model[];
  /** Why there may be no models. */
  readonly hint?: string;
  /** How a controller gets the client. This may add a service to the app. */
  client(): Client;
}

/** A Prisma model or a Drizzle table. Its properties are read when they are asked for. */
export interface Model {
  readonly name: string;
  /** The DTO's name, without `Dto`. */
  readonly stem: string;
  /** Its name in the database. */
  readonly table: string;
  /** The file that declares it, if that is code. */
  readonly path?: string;
  readonly isView: boolean;
  properties(): readonly Property[];
  /** The models that its relations lead to. */
  related(): Model[];
  /** The source's arguments, given the expression for the client. */
  sourceArguments(client: string): { readonly text: string; readonly imports: Imports };
}
