import type { Exported } from './workspace/app';

/** Where a resource's files go. */
export interface ResourceFiles {
  readonly folder: string;
  readonly controller: Exported;
  readonly module: Exported;
  readonly route: string;
}

/** The steps that depend on the ORM, once the DTO and the controller are written. */
export interface ResourceLayer {
  /** Gives the resource's module what its controller injects. */
  register(): void;
  /** Gives the root module a database, if it lacks one. */
  addDatabase?(): void;
  /** Says what is left to do. */
  explain?(): void;
  /** Nothing where a spec would have to guess what the app's own classes need. */
  readonly createSpec: ((path: string) => void) | undefined;
}
