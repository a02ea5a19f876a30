import type { Issue } from '../../query/errors';
import type { ListQuery } from '../../query/list-query';
import type { PlatformRequest } from '../platform';

/** A request's list parameters, read once before the handler's parameters are resolved. */
export interface ListRequest {
  readonly query: ListQuery<unknown>;
  readonly lenient: boolean;
}

const LIST_REQUEST = Symbol('apivalk list');
type Holder = PlatformRequest & { [LIST_REQUEST]?: ListRequest };

export function setListRequest(request: Holder, list: ListRequest): void {
  request[LIST_REQUEST] = list;
}

export function listRequestOf(request: Holder): ListRequest | undefined {
  return request[LIST_REQUEST];
}

/** The faults that must refuse the request. Validation lists them in one answer with its own. */
export function listIssuesOf(request: Holder): readonly Issue[] {
  const list = request[LIST_REQUEST];
  return list && !list.lenient ? list.query.state.issues : [];
}

/** The path and query as the client sent them. */
export function requestTarget({ originalUrl }: PlatformRequest): string {
  const target = originalUrl.startsWith('/') ? originalUrl : originalUrl.replace(/^[a-z]+:\/\/[^/?]*/i, '');
  // Node gives each raw byte as one character.
  return target.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}
