import { Catch, Inject, Injectable, Logger, NotFoundException, type ArgumentsHost } from '@nestjs/common';
import { ApplicationConfig, BaseExceptionFilter, HttpAdapterHost } from '@nestjs/core';
import { STATUS_CODES } from 'node:http';
import { inspect } from 'node:util';
import { allowedMethods } from '../errors/allowed-methods';
import { describeError, internalError, requestErrorOf } from '../errors/describe-error';
import { errorFormat, type ErrorFormat } from '../errors/error-format';
import type { ErrorDescription, ErrorHandlingOptions, ErrorSetting } from '../errors/error.options';
import { unsupportedMediaType } from '../http/body/media-type';
import { Coverage } from '../http/coverage/coverage';
import {
  nodeResponse,
  pathOf,
  removeHeader,
  setHeader,
  type PlatformRequest,
  type PlatformResponse,
} from '../http/request-response';
import { Locales } from '../locale/locales';
import { APIVALK_OPTIONS } from '../options/options.token';
import type { Issue } from '../query/errors/errors';
import { defaultLimits, type Limits } from '../query/limits/limits';
import type { Route } from '../routes/route';
import { contextOf, exchangeOf } from './exchange';

/** They describe the answer that the handler meant to give. */
const STALE_HEADERS = ['Content-Disposition', 'Content-Length', 'Content-Encoding'];

const BODY_STATUSES = [400, 413, 415];

@Catch()
@Injectable()
export class ErrorFilter {
  /** Hears of a request that may have failed before the guards, for its body. What it throws is the answer instead. */
  onBadRequest:
    ((route: Route, request: PlatformRequest, response: PlatformResponse) => Promise<void> | undefined) | undefined;
  private readonly logger = new Logger('Apivalk');
  private readonly format: ErrorFormat;
  private readonly hooks: ErrorHandlingOptions;
  private readonly mostIssues: number;

  constructor(
    @Inject(APIVALK_OPTIONS) { errors, limits }: { errors?: ErrorSetting; limits?: Partial<Limits> },
    private readonly coverage: Coverage,
    private readonly locales: Locales,
    private readonly adapterHost: HttpAdapterHost,
    config: ApplicationConfig,
  ) {
    this.format = errorFormat(errors);
    this.hooks = typeof errors === 'object' ? errors : {};
    this.mostIssues = limits?.errors ?? defaultLimits.errors;
    // Nest asks the last filter first. As an APP_FILTER this one would come after the root module's, and beat it.
    config.addGlobalFilter(this);
  }

  catch(thrown: unknown, host: ArgumentsHost): void {
    // GraphQL and microservices fall back on their own filter when a custom one returns nothing.
    if (host.getType() !== 'http') return;
    const [request, response] = host.getArgs<[PlatformRequest, PlatformResponse]>();
    if (!this.coverage.covers(request) && !requestErrorOf(thrown)) {
      return new BaseExceptionFilter(this.adapterHost.httpAdapter).catch(thrown, host);
    }

    const route = BODY_STATUSES.includes(describeError(thrown).status) ? this.coverage.routeOf(request) : undefined;
    const heard = route && this.onBadRequest?.(route, request, response);
    if (!heard) return this.fail(thrown, request, response);
    void heard
      .then(
        () => thrown,
        (refusal: unknown) => refusal,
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
    if (error.status >= 500) this.report(thrown, error.status, request);
    const raw = nodeResponse(response);
    if (raw.headersSent) {
      // Ending it would pass a part of the body off as the whole.
      if (!raw.writableEnded) raw.destroy();
      return;
    }
    try {
      this.answer(error, request, response);
    } catch (failure) {
      this.report(failure, 500, request);
      this.send(response, 500, this.format.body(internalError, pathOf(request)));
    }
  }

  private describe(thrown: unknown, request: PlatformRequest, response: PlatformResponse): ErrorDescription {
    const error = describeError(thrown);
    if (error.status === 415 && error.message.startsWith('Unsupported Media Type')) {
      return describeError(unsupportedMediaType(request));
    }
    if (!(thrown instanceof NotFoundException && error.message.startsWith(`Cannot ${request.method} /`))) return error;
    const allowed = allowedMethods(this.adapterHost.httpAdapter, pathOf(request));
    if (allowed.length === 0 || allowed.includes(request.method)) return error;
    setHeader(response, 'Allow', allowed.join(', '));
    return { ...error, status: 405, message: `${request.method} is not allowed here. Use ${allowed.join(', ')}` };
  }

  private answer(untranslated: ErrorDescription, request: PlatformRequest, response: PlatformResponse): void {
    const exchange = exchangeOf(request);
    const error = this.translate(untranslated, (exchange.locale ??= this.locales.negotiate(request, response)));
    const { status, body }: { status: number; body?: unknown } = exchange.reshapeError?.(error) ?? error;
    if (status === 401 && exchange.challenge) setHeader(response, 'WWW-Authenticate', exchange.challenge);
    if (body !== undefined) return this.send(response, status, body, 'application/json');
    const final = { ...error, status };
    this.send(
      response,
      status,
      this.hooks.render?.(final, contextOf(request)) ?? this.format.body(final, pathOf(request)),
    );
  }

  private translate(error: ErrorDescription, locale: string): ErrorDescription {
    const issues = error.issues.slice(0, this.mostIssues).map((issue): Issue => {
      const { property, message, code, constraints } = issue as Issue & { constraints?: unknown[] };
      return { property, message: this.locales.translate({ property, message, code, constraints }, locale), code };
    });
    const name = issues.length > 0 && error.status === 422 ? 'validation failed' : STATUS_CODES[error.status];
    const code = (name ?? 'error').toLowerCase().replace(/\W+/g, '_');
    return { ...error, issues, message: this.locales.translate({ code, message: error.message }, locale) };
  }

  private send(response: PlatformResponse, status: number, body: unknown, mediaType = this.format.mediaType): void {
    const text = JSON.stringify(body);
    for (const name of STALE_HEADERS) removeHeader(response, name);
    setHeader(response, 'Content-Type', `${mediaType}; charset=utf-8`);
    this.adapterHost.httpAdapter.reply(response, text, status);
  }

  private report(thrown: unknown, status: number, request: PlatformRequest): void {
    const original = requestErrorOf(thrown) ?? thrown;
    this.log(`${request.method} ${pathOf(request)} failed with ${status}`, original);
    const { report } = this.hooks;
    if (!report) return;
    new Promise((resolve) => resolve(report(original, { ...contextOf(request), status }))).catch((failure) =>
      this.log('errors.report failed', failure),
    );
  }

  private log(what: string, thrown: unknown): void {
    // Unlike `stack`, this shows the causes and a driver's own properties.
    this.logger.error(
      `${what}: ${thrown instanceof Error ? thrown.message : inspect(thrown)}`,
      inspect(thrown, { depth: 4 }),
    );
  }
}
