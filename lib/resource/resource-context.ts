import type { RequestContext } from '../query/access/request-context';
import type { ListQuery } from '../query/list-query';
import type { FullSource } from '../query/source/writable-source';

/** The context that the methods of `ResourceController` need. Build one yourself to call them outside a request. */
export interface QueryContext<T = unknown> extends RequestContext {
  /** The path parameters. */
  readonly params: Readonly<Record<string, string>>;
  /**
   * The query for the rows that this request may reach. It has the row scope, the parents in the path and the includes.
   */
  readonly query: ListQuery<T>;
}

/** The request as a resource's methods see it. `Handle` is the type of `source.handle`, such as `EntityManager`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a controller does not say which source it is given
export interface ResourceContext<T = unknown, Handle = any> extends QueryContext<T> {
  /** The source that the controller was given. */
  readonly source: FullSource<Handle>;
  /**
   * Runs the callback after the outermost transaction commits, and never after a rollback. An error in it is only
   * logged.
   */
  afterCommit(this: void, callback: () => unknown): void;
}
