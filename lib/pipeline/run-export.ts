import type { CallHandler, ExecutionContext } from '@nestjs/common';
import { lastValueFrom, Observable } from 'rxjs';
import { sendExport } from '../export/send-export';
import { toHttpException } from '../http/to-http-exception';
import type { ListQuery } from '../query/list-query';
import type { Exchange } from './exchange';
import type { RoutePlan } from './route-plan';

/**
 * Runs the handler once for each batch, and completes when the file is sent. Nest fills the handler's parameters each
 * time, so an override's own decorators and pipes work as they do on the list.
 *
 * @param checked what must pass before the handler first runs.
 */
export function runExport(
  plan: RoutePlan,
  exchange: Exchange,
  context: ExecutionContext,
  next: CallHandler,
  checked: Promise<void> | undefined,
): Observable<undefined> {
  const { call, query, format } = exchange;
  // Nest binds `handled` to the current async context, so every batch sees the app's request-local state.
  const handled = next.handle();
  function handler(batch: ListQuery<unknown>): Promise<unknown> {
    exchange.query = batch;
    if (call) call.context.query = batch;
    return lastValueFrom(handled);
  }
  const { controller, label } = plan.route;
  const asked = { query: query!, format, handler, label: plan.resource?.export ? `${controller.name}.list` : label };

  return new Observable((subscriber) => {
    const unsubscribed = new AbortController();
    Promise.resolve(checked)
      .then(() => sendExport(plan.export!, { ...asked, signal: unsubscribed.signal }, context))
      .then(
        () => {
          subscriber.next(undefined);
          subscriber.complete();
        },
        (error: unknown) => subscriber.error(toHttpException(error)),
      );
    return () => unsubscribed.abort();
  });
}
