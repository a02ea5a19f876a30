import { StreamableFile } from '@nestjs/common';
import { nodeResponse, type PlatformResponse } from '../http/request-response';
import type { RequestContext } from '../query/access/request-context';
import { resolveScope, type Scope } from '../query/access/row-scope';
import { ScopedViewer } from '../query/access/scoped-viewer';
import { DeclarationError } from '../query/errors/errors';
import type { Contract } from '../query/fields/contract';
import { Page } from '../query/paging/page';
import { project, type Viewer } from '../query/rows/project';
import { responseFor, type DeclaredResponse, type ReturnsPlan } from './plan-returns';

/** Copies the parts of a handler's result that the route's `@Returns` declares. */
export function writeReturns(
  plan: ReturnsPlan,
  result: unknown,
  context: RequestContext,
  response: PlatformResponse,
  label: string,
): unknown {
  const { statusCode, headersSent } = nodeResponse(response);
  const declared = responseFor(plan, statusCode);
  if (!declared || (headersSent && !plan.sendsEvents)) return result;

  const scopes = new Map<Contract, Scope>();
  const viewer = new ScopedViewer(context.identity, (contract) => {
    if (!scopes.has(contract)) scopes.set(contract, resolveScope(contract, context, plan.settings));
    return scopes.get(contract)!;
  });
  if (!plan.sendsEvents) return copyOf(declared, result, viewer, label);
  return { ...(result as object), data: copyOf(declared, (result as { data: unknown }).data, viewer, label) };
}

function copyOf({ contract, list, mode }: DeclaredResponse, result: unknown, viewer: Viewer, label: string): unknown {
  if (isSentAsItIs(result)) return result;
  if (!contract) return undefined;
  if (Array.isArray(result) !== list) {
    const problem = `the handler returned ${list ? 'no' : 'an'} array`;
    throw new DeclarationError(label, problem, `Declare @Returns(${list ? contract.name : `[${contract.name}]`})`);
  }
  const copy = (item: unknown) =>
    typeof item === 'object' && item !== null ? project(contract, item, mode, viewer) : item;
  return list ? (result as unknown[]).map(copy) : copy(result);
}

/**
 * Whether `@Returns` leaves a result unchanged: a scalar, a file, a stream, or a `Page`, which its own DTO has shaped.
 */
export function isSentAsItIs(result: unknown): boolean {
  if (typeof result !== 'object' || result === null) return true;
  return (
    result instanceof StreamableFile ||
    result instanceof Page ||
    ArrayBuffer.isView(result) ||
    Symbol.asyncIterator in result
  );
}
