import type { ExecutionContext } from '@nestjs/common';
import { setImmediate } from 'node:timers/promises';
import {
  isAbandoned,
  setExposedHeader,
  setHeader,
  type PlatformRequest,
  type PlatformResponse,
} from '../http/request-response';
import { contextOf } from '../pipeline/exchange';
import { streamResponse } from '../platform/stream-response';
import type { ListQuery } from '../query/list-query';
import { contentDisposition } from './content-disposition';
import { formats, type FileWriter, type Format } from './formats';
import type { ExportPlan } from './plan-export';
import { Walk, type ListHandler } from './walk';

export interface ExportRequest {
  readonly query: ListQuery<unknown>;
  readonly format: Format;
  readonly handler: ListHandler;
  /** Names the handler in errors. */
  readonly label: string;
  /** Aborts when the app no longer waits for the response, as after a timeout. */
  readonly signal: AbortSignal;
}

/**
 * Streams the whole file. An error before the first byte gives an error response, and a later error closes the
 * connection.
 */
export async function sendExport(plan: ExportPlan, asked: ExportRequest, context: ExecutionContext): Promise<void> {
  const [request, response] = context.getArgs<[PlatformRequest, PlatformResponse]>();
  const { format, signal } = asked;
  const name = typeof plan.filename === 'string' ? plan.filename : plan.filename(contextOf(request));
  const disposition = contentDisposition(String(name ?? ''), format);

  const rest = partsOf(plan, asked, context);
  // Two batches are read before the headers are sent, because only the second shows that the handler can page on.
  const ready = [await rest.next(), await rest.next()].flatMap(({ value }) => value ?? []);
  if (signal.aborted) return;

  setHeader(response, 'Content-Type', `${formats[format].mediaType}; charset=utf-8`);
  setHeader(response, 'X-Content-Type-Options', 'nosniff');
  setExposedHeader(response, 'Content-Disposition', disposition);
  async function* body() {
    if (request.method === 'HEAD') return;
    yield* ready.splice(0);
    yield* rest;
  }
  await streamResponse(request, response, body(), signal);
}

async function* partsOf(
  plan: ExportPlan,
  { query, format, handler, label, signal }: ExportRequest,
  context: ExecutionContext,
): AsyncGenerator<Buffer, void> {
  const [request, response] = context.getArgs<[PlatformRequest, PlatformResponse]>();
  let write: FileWriter | undefined;
  for await (const page of new Walk(query, handler, plan, label).pages()) {
    const { selection, picks } = page.query.state;
    let rows = page.outgoing.sent;
    for (const serialize of plan.serializers()) rows = await serialize(rows, context);
    write ??= formats[format].writer(selection, picks);
    yield Buffer.from(write(rows));
    // Rows from memory and a quick client would otherwise keep every other request waiting.
    await setImmediate();
    if (signal.aborted || isAbandoned(request, response)) return;
  }
}
