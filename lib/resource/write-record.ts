import {
  nodeResponse,
  setExposedHeader,
  setStatus,
  type PlatformRequest,
  type PlatformResponse,
} from '../http/request-response';
import { markChecked, ScopedViewer } from '../query/access/scoped-viewer';
import { DeclarationError } from '../query/errors/errors';
import { ownValue } from '../query/rows/own-value';
import { outputValue, project } from '../query/rows/project';
import type { Row } from '../query/rows/row';
import type { Include } from '../query/rows/selection';
import { shapeOwnRow } from '../query/rows/shape-own-row';
import { notFound } from '../query/source/read-one';
import { extendVersion, versionOf } from '../query/source/version';
import type { DeclaredResponse } from '../responses/plan-returns';
import { hasNoBody } from '../routes/route-status';
import { escapeUrl } from '../syntaxes/query-string';
import { isCached } from './entity-tags';
import type { ResourceCall } from './resource-call';
import type { ResourcePlan } from './resource-plan';

/**
 * Turns what a method returned into the body, with only the fields of its mode, and sets the headers.
 *
 * @param declared the method's `@Returns`, which narrows the record further.
 */
export function writeRecord(
  resource: ResourcePlan,
  declared: DeclaredResponse | undefined,
  call: ResourceCall,
  result: unknown,
  request: PlatformRequest,
  response: PlatformResponse,
): unknown {
  const { operation, contract, route } = resource;
  if (nodeResponse(response).headersSent) return result;
  const hasBody = declared ? declared.contract !== undefined : !hasNoBody(nodeResponse(response).statusCode);
  if (result == null && operation === 'delete') return setStatus(response, 204);
  if (result == null && !hasBody) return undefined;
  if (result == null && operation !== 'create') throw notFound(contract);
  if (typeof result !== 'object' || result === null || Array.isArray(result))
    throw new DeclarationError(
      route.label,
      'it did not return a row',
      `Return an object with the fields of ${contract.name}`,
    );

  if (operation === 'create') setLocation(resource, result, call.url.path, response);
  const record = hasBody ? recordOf(call, result, declared) : undefined;
  if (operation !== 'delete') {
    const tag = entityTagOf(resource, call, result, record);
    setExposedHeader(response, 'ETag', `"${tag}"`);
    if (operation === 'view' && (resource.action?.method ?? 'GET') === 'GET') {
      if (isCached(request.headers['if-none-match'], tag)) return setStatus(response, 304);
      // Otherwise Express would compare the header with the ETag again, by its own rules.
      delete request.headers['if-none-match'];
    }
  }
  return record && resource.record.write(record);
}

/** The rows of a bulk write, each as its single operation sends it. */
export function writeRecords(
  { bulk, status }: ResourcePlan,
  declared: DeclaredResponse | undefined,
  call: ResourceCall,
  rows: readonly unknown[],
): unknown {
  if (hasNoBody(status)) return undefined;
  const sent = declared && !declared.contract ? [] : rows.filter((row) => typeof row === 'object' && row !== null);
  return { [bulk!.key]: sent.map((row) => recordOf(call, row, declared)) };
}

/** The stored row's version, extended by what else is sent: related rows, derived fields, and an override's changes. */
function entityTagOf(
  { operation, isOverridden, action }: ResourcePlan,
  call: ResourceCall,
  row: object,
  record?: Row,
): string {
  const { state } = call.url.query;
  const stored = call.versionOf(row);
  const sent =
    stored !== undefined && !(operation === 'view' && (isOverridden || action)) ? stored : versionOf(state, row);
  const { fields, includes } = call.selection;
  const names = [...fields.filter(({ derivation }) => derivation), ...includes.map(({ relation }) => relation)];
  const further = names.map(({ name }) => record?.[name]);
  if (stored !== undefined && stored !== sent) further.push(sent);
  return further.length > 0 ? extendVersion(stored ?? sent, further) : sent;
}

function recordOf(call: ResourceCall, result: object, declared: DeclaredResponse | undefined): Row {
  const { query } = call.url;
  const { context } = query.state;
  // An override's own copy of a row may lack the relations that were written.
  const has = ({ relation }: Include) =>
    query.state.selection.includes.some((each) => each.relation === relation) || relation.name in result;
  const selection =
    call.selection === query.state.selection
      ? call.selection
      : { ...call.selection, includes: call.selection.includes.filter(has) };
  const viewer = new ScopedViewer(
    context?.identity,
    (contract) => query.scopeOf(contract),
    (contract, row) => call.hasIncluded(contract, row),
  );
  const record = shapeOwnRow(selection, result, viewer);
  if (!declared?.contract) return record;
  markChecked(selection, [record]);
  const narrowed = project(declared.contract, record, declared.mode, viewer);
  return Object.fromEntries(Object.entries(narrowed).filter(([name]) => name in record));
}

/** Sets `Location` from the request's own path, which already has the global prefix, the version and the parents. */
function setLocation(
  { id: fields, idOf, contract }: ResourcePlan,
  row: object,
  path: string,
  response: PlatformResponse,
): void {
  const values = (idOf ? [] : fields).map((field) =>
    outputValue({ ...field, holdsDate: false }, ownValue(contract, field, row), 'view'),
  );
  if (values.includes(null)) return;
  // Two leading slashes would name another host.
  const collection = escapeUrl(path).replace(/^\/+/, '/').replace(/\/$/, '');
  setExposedHeader(
    response,
    'Location',
    [collection, ...values.map((value) => encodeURIComponent(value as string))].join('/'),
  );
}
