import type { RequestContext } from '../query/access/request-context';
import type { ListQuery } from '../query/list-query';

/** What a resource's methods know of their request. */
export interface ResourceContext<T = unknown> extends RequestContext {
  readonly params: Readonly<Record<string, string>>;
  /** The rows that the request may reach, under the row scope and the path's parents, and what it asks to include. */
  readonly query: ListQuery<T>;
}
