import { nodeResponse, setHeader, type PlatformRequest, type PlatformResponse } from '../http/request-response';
import { requestTarget } from '../list/list-request';
import { DeclarationError } from '../query/errors/errors';
import { Page } from '../query/paging/page';
import { outputValue, ownValue } from '../query/rows/project';
import { notFound, versionOf } from '../query/source/read-one';
import { escapeUrl } from '../syntaxes/query-string';
import { isCached } from './entity-tags';
import type { ResourceCall } from './resource-call';
import type { ResourceRoute } from './resource-route';

/** Turns what a method returned into the body, with only the fields of its mode, and sets the headers. */
export function writeRecord(
  resource: ResourceRoute,
  call: ResourceCall,
  result: unknown,
  request: PlatformRequest,
  response: PlatformResponse,
): unknown {
  const { operation, contract, route } = resource;
  if (nodeResponse(response).headersSent) return result;
  if (result == null && operation === 'delete') return setStatus(response, 204);
  if (result == null && operation !== 'create') throw notFound();
  if (typeof result !== 'object' || result === null || Array.isArray(result))
    throw new DeclarationError(
      route.label,
      'it did not return a row',
      `Return an object with the fields of ${contract.name}`,
    );

  const { query } = call.url;
  if (operation === 'create') setLocation(resource, result, request, response);
  if (operation !== 'delete') {
    const version = call.versionOf(result) ?? versionOf(contract, result);
    setHeader(response, 'ETag', `"${version}"`);
    if (operation === 'view') {
      // The version says nothing of related rows.
      const cached = query.state.selection.includes.length === 0 && isCached(request.headers['if-none-match'], version);
      if (cached) return setStatus(response, 304);
      // Express would compare the two itself.
      delete request.headers['if-none-match'];
    }
  }
  return resource.record.write(Page.of(query.unscoped(), [result]).data[0]);
}

/** The request's own path has the global prefix, the version and the parents. */
function setLocation({ id }: ResourceRoute, row: object, request: PlatformRequest, response: PlatformResponse): void {
  const values = id.map((field) => outputValue({ ...field, holdsDate: false }, ownValue(field, row), 'view'));
  if (values.includes(null)) return;
  // Two leading slashes would name another host.
  const collection = escapeUrl(requestTarget(request).split('?', 1)[0]!).replace(/^\/+/, '/').replace(/\/$/, '');
  setHeader(
    response,
    'Location',
    [collection, ...values.map((value) => encodeURIComponent(value as string))].join('/'),
  );
}

function setStatus(response: PlatformResponse, status: number): undefined {
  (response as unknown as { status(code: number): unknown }).status(status);
  return undefined;
}
