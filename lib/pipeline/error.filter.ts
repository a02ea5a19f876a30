import { Catch, Injectable, NotFoundException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { BaseExceptionFilter, HttpAdapterHost } from '@nestjs/core';
import { describeError, requestErrorOf } from '../errors/describe-error';
import { ErrorWriter } from '../errors/error-writer';
import type { ErrorDescription } from '../errors/error.options';
import { unsupportedMediaType } from '../http/body/media-type';
import { pathOf, setHeader, type PlatformRequest, type PlatformResponse } from '../http/request-response';
import { Enhancers } from '../platform/nest/enhancers';
import { AccessGuard } from './access.guard';
import { exchangeOf } from './exchange';
import { RequestEntry } from './request-entry';

const BODY_STATUSES = [400, 413, 415];

/** Handles the errors that none of the app's own filters has caught. */
@Catch()
@Injectable()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly entry: RequestEntry,
    private readonly guard: AccessGuard,
    private readonly writer: ErrorWriter,
    private readonly adapterHost: HttpAdapterHost,
    enhancers: Enhancers,
  ) {
    enhancers.addFallbackFilter(this);
  }

  catch(thrown: unknown, host: ArgumentsHost): void {
    // GraphQL and microservices fall back on their own filter when a custom one returns nothing.
    if (host.getType() !== 'http') return;
    const [request, response] = host.getArgs<[PlatformRequest, PlatformResponse]>();
    if (!this.entry.appliesTo(request) && !requestErrorOf(thrown))
      return new BaseExceptionFilter(this.adapterHost.httpAdapter).catch(thrown, host);

    const counted = BODY_STATUSES.includes(describeError(thrown).status) && this.guard.countUnread(request, response);
    if (!counted) return this.fail(thrown, request, response);
    void counted
      .then(
        () => thrown,
        (overLimit: unknown) => overLimit,
      )
      .then((final) => this.fail(final, request, response));
  }

  private fail(thrown: unknown, request: PlatformRequest, response: PlatformResponse): void {
    const exchange = exchangeOf(request);
    const error = this.describe(thrown, request, response);
    // A credential that could not be checked may be good, so a 401 from a row scope would be a guess.
    const { undecided } = exchange;
    exchange.undecided = undefined;
    if (error.status === 401 && undecided) return this.fail(undecided, request, response);
    this.writer.write(thrown, error, request, response);
  }

  private describe(thrown: unknown, request: PlatformRequest, response: PlatformResponse): ErrorDescription {
    const error = describeError(thrown);
    if (error.status === 415 && error.message.startsWith('Unsupported Media Type'))
      return describeError(unsupportedMediaType(request));
    if (!(thrown instanceof NotFoundException && error.message.startsWith(`Cannot ${request.method} /`))) return error;
    const allowed = this.entry.platform.allowedMethods(pathOf(request));
    if (allowed.length === 0 || allowed.includes(request.method)) return error;
    setHeader(response, 'Allow', allowed.join(', '));
    return { ...error, status: 405, message: `${request.method} is not allowed here. Use ${allowed.join(', ')}` };
  }
}
