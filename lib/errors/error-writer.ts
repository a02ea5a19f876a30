import { Inject, Injectable, Logger } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { STATUS_CODES } from 'node:http';
import { inspect } from 'node:util';
import { setChallenge } from '../auth/set-challenge';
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
import { contextOf, exchangeOf } from '../pipeline/exchange';
import type { Issue } from '../query/errors/errors';
import { defaultLimits, type Limits } from '../query/limits/limits';
import { internalError, requestErrorOf } from './describe-error';
import { errorFormat, type ErrorFormat } from './error-format';
import type { ErrorDescription, ErrorHandlingOptions, ErrorSetting } from './error.options';

/** These headers describe the response that the handler meant to send, not the error. */
const STALE_HEADERS = ['Content-Disposition', 'Content-Length', 'Content-Encoding'];

/** Sends an error in the app's format and the request's locale. Server errors are also logged and reported. */
@Injectable()
export class ErrorWriter {
  private readonly logger = new Logger('Apivalk');
  private readonly format: ErrorFormat;
  private readonly hooks: ErrorHandlingOptions;
  private readonly mostIssues: number;

  constructor(
    @Inject(APIVALK_OPTIONS) { errors, limits }: { errors?: ErrorSetting; limits?: Partial<Limits> },
    private readonly locales: Locales,
    private readonly adapterHost: HttpAdapterHost,
  ) {
    this.format = errorFormat(errors);
    this.hooks = typeof errors === 'object' ? errors : {};
    this.mostIssues = limits?.errors ?? defaultLimits.errors;
  }

  write(thrown: unknown, error: ErrorDescription, request: PlatformRequest, response: PlatformResponse): void {
    if (error.status >= 500) this.report(thrown, error.status, request);
    const raw = nodeResponse(response);
    if (raw.headersSent) {
      // Ending the response normally would make a partial body look complete.
      if (!raw.writableEnded) raw.destroy();
      return;
    }
    try {
      this.render(thrown, error, request, response);
    } catch (failure) {
      this.report(failure, 500, request);
      this.send(response, 500, this.format.body(internalError, pathOf(request)));
    }
  }

  private render(
    thrown: unknown,
    untranslated: ErrorDescription,
    request: PlatformRequest,
    response: PlatformResponse,
  ): void {
    const exchange = exchangeOf(request);
    const error = this.translate(untranslated, (exchange.locale ??= this.locales.negotiate(request, response)));
    const { status, body }: { status: number; body?: unknown } = exchange.syntax?.error?.(error) ?? error;
    if (exchange.authentication)
      setChallenge(exchange.authentication, status, requestErrorOf(thrown), request, response);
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
    const isUnknown = error.details['code'] === 'outcome_unknown';
    const code = isUnknown ? 'outcome_unknown' : (name ?? 'error').toLowerCase().replace(/\W+/g, '_');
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
