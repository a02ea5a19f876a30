import type { RequestContext } from '../query/access/request-context';
import type { ListQuery } from '../query/list-query';
import type { FullSource } from '../query/source/writable-source';

/** What the methods of `ResourceController` need. Code that calls one outside a request can make it. */
export interface QueryContext<T = unknown> extends RequestContext {
  readonly params: Readonly<Record<string, string>>;
  /** The rows that the request may reach, under the row scope and the path's parents, and what it asks to include. */
  readonly query: ListQuery<T>;
}

/** What a resource's methods know of their request. `Handle` is that of its source, such as `EntityManager`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a controller does not say which source it is given
export interface ResourceContext<T = unknown, Handle = any> extends QueryContext<T> {
  /** The source that the controller was given. */
  readonly source: FullSource<Handle>;
  /** Calls back after the outermost transaction commits, and never after a rollback. An error in it is logged. */
  afterCommit(this: void, callback: () => unknown): void;
}
